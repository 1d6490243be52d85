/** What the stores share: the {@code Store} interface, and what the catalog says of the relations that they fill. */
@NullMarked
package io.paraload.worker.internal.table;

import org.jspecify.annotations.NullMarked;
