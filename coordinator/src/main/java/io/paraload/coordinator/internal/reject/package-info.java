/** Rejected rows: their spools, their messages, and the files that they are written to. */
@NullMarked
package io.paraload.coordinator.internal.reject;

import org.jspecify.annotations.NullMarked;
