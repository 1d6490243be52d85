/**
 * Bytes as text: searching eight bytes at a time, cutting fields at separators, and checking and converting encodings.
 * Nothing here knows a column's type.
 */
@NullMarked
package io.paraload.format.internal.text;

import org.jspecify.annotations.NullMarked;
