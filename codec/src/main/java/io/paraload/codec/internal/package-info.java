/**
 * How a task describes its input. Each format's two directions stand in one class: the coordinator writes the
 * settings, and the worker makes a row decoder from them.
 */
@NullMarked
package io.paraload.codec.internal;

import org.jspecify.annotations.NullMarked;
