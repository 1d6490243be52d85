/** Shared by Paraload's modules, and no part of its API. */
@NullMarked
package io.paraload.format.internal;

import org.jspecify.annotations.NullMarked;
