/** Records of typed values, in which the rows of a file that is not text travel from its reader to the workers. */
@NullMarked
package io.paraload.format.internal.cells;

import org.jspecify.annotations.NullMarked;
