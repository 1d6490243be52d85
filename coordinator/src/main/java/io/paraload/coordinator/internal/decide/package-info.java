/**
 * The decisions of a load, with no I/O and no clock of their own, so that a simulation can drive them: the state of
 * each task, retries, and the commit protocol.
 */
@NullMarked
package io.paraload.coordinator.internal.decide;

import org.jspecify.annotations.NullMarked;
