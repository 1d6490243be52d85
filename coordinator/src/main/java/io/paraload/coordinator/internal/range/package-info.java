/** Reading on workers: whether to, what they are told, and which range goes to whom. */
@NullMarked
package io.paraload.coordinator.internal.range;

import org.jspecify.annotations.NullMarked;
