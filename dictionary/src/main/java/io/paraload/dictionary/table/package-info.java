/** A table's definition, with its placement expressed as PostgreSQL partitioning. */
@NullMarked
package io.paraload.dictionary.table;

import org.jspecify.annotations.NullMarked;
