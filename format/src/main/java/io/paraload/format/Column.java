package io.paraload.format;

import org.jspecify.annotations.Nullable;

/**
 * A column as one load sees it.
 *
 * @param defaultValue what a null field stores; a default such as CURRENT_DATE is already resolved
 */
public record Column(
        String name,
        ColumnType type,
        boolean notNull,
        @Nullable Constant defaultValue) {}
