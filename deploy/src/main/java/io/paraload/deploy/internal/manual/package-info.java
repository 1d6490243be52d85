/** Turns the commands' help into manual pages and the reference. */
@NullMarked
package io.paraload.deploy.internal.manual;

import org.jspecify.annotations.NullMarked;
