/**
 * One converter for each column type, from HiRDB's spelling of a value to a row writer, and the faults that they
 * report.
 */
@NullMarked
package io.paraload.format.internal.value;

import org.jspecify.annotations.NullMarked;
