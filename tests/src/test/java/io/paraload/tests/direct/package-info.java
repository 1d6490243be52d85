/**
 * The direct path, which writes a table's pages itself: what it stores, and what could spoil that.
 */
package io.paraload.tests.direct;
