/** Shared by Paraload's modules, and no part of its API. */
@NullMarked
package io.paraload.coordinator.internal;

import org.jspecify.annotations.NullMarked;
