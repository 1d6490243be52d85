/**
 * The store that writes heap pages into the server's files, with the conditions and the clean-up that make it safe.
 */
@NullMarked
package io.paraload.worker.internal.direct;

import org.jspecify.annotations.NullMarked;
