/** Infers the columns of a new table from its input: how many there are, their names and their types. */
@NullMarked
package io.paraload.coordinator.internal.infer;

import org.jspecify.annotations.NullMarked;
