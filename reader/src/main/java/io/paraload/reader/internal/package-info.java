/** The part of a worker that reads ranges of a load's input, splits them, and sends the rows to the workers that store them. */
@NullMarked
package io.paraload.reader.internal;

import org.jspecify.annotations.NullMarked;
