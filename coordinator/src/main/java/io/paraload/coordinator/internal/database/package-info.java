/** Loads of an existing table, with {@code --db}: its catalog, the writers, the way to commit, and recovery. */
@NullMarked
package io.paraload.coordinator.internal.database;

import org.jspecify.annotations.NullMarked;
