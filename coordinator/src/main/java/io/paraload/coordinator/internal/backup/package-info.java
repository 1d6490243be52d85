/** Backs up RDAREAs into files, restores them, and empties them. */
@NullMarked
package io.paraload.coordinator.internal.backup;

import org.jspecify.annotations.NullMarked;
