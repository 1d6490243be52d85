/** The two ways into a partition, COPY and direct, and the transaction around them. */
@NullMarked
package io.paraload.worker.store;

import org.jspecify.annotations.NullMarked;
