/**
 * Character encodings: their names, which of them a file is in, and whether the rest of the file bears that out. Readings
 * are compared by their cost in bits, which is the lower the more a text looks like a language.
 */
@NullMarked
package io.paraload.coordinator.internal.charset;

import org.jspecify.annotations.NullMarked;
