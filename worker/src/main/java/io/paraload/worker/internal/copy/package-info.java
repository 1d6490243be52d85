/** The store that sends one long binary COPY to each relation, and COPY's binary format. */
@NullMarked
package io.paraload.worker.internal.copy;

import org.jspecify.annotations.NullMarked;
