/**
 * A task's transaction around its store: locking and clearing the relations, choosing the store, the last checks, and
 * the commit.
 */
@NullMarked
package io.paraload.worker.internal.transaction;

import org.jspecify.annotations.NullMarked;
