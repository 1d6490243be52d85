/** Where a coordinator and its workers meet. */
@NullMarked
package io.paraload.protocol;

import org.jspecify.annotations.NullMarked;
