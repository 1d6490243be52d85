/**
 * Reading CSV files with {@code --input}: detection, dialects, encodings and the command line.
 */
package io.paraload.tests.csv;
