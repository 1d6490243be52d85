/**
 * The store that sends rows in batches, so that the server can refuse one and take the rest; upserts; and the checksum
 * of {@code --verify}.
 */
@NullMarked
package io.paraload.worker.internal.batch;

import org.jspecify.annotations.NullMarked;
