/**
 * Turns Parquet files into records of cells. Apache Parquet's library reads the metadata and the rarer encodings; the two
 * that hold most values, plain and dictionary, are read here, since the library makes an object for each string.
 */
@NullMarked
package io.paraload.coordinator.internal.parquet;

import org.jspecify.annotations.NullMarked;
