/** The Java API, as a program uses it. */
package io.paraload.tests.api;
