/** Records of a load whose files differ in layout, or whose rows get values from outside the files. */
@NullMarked
package io.paraload.format.internal.mixed;

import org.jspecify.annotations.NullMarked;
