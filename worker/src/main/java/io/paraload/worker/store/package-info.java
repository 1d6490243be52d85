/**
 * The way into a back end: {@link BackEnd}, {@link LoadTransaction} and the values that they take. The work is done
 * under {@code io.paraload.worker.internal}, which is not API.
 */
@NullMarked
package io.paraload.worker.store;

import org.jspecify.annotations.NullMarked;
