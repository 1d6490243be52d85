/** The I/O of one load, whatever its target: moving the rows, measuring, cancelling, and building the result. */
@NullMarked
package io.paraload.coordinator.internal.run;

import org.jspecify.annotations.NullMarked;
