/** Loads on many hosts: workers that read, inputs at URLs, and adopted tables. */
@NullMarked
package io.paraload.tests.scale;

import org.jspecify.annotations.NullMarked;
