/**
 * What a load will do: how its input is read, the rules that it follows, its tasks, and what a resumed load leaves
 * out.
 */
@NullMarked
package io.paraload.coordinator.internal.plan;

import org.jspecify.annotations.NullMarked;
