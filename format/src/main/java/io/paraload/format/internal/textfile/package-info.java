/**
 * The text files of {@code --input}: CSV, COPY's text format, MySQL's and JSON Lines. It finds their records and turns
 * them into the values that PostgreSQL would give their fields. What a file is, is decided elsewhere.
 */
@NullMarked
package io.paraload.format.internal.textfile;

import org.jspecify.annotations.NullMarked;
