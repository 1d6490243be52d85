/** Loads a CSV file into an existing PostgreSQL table from a Java program. Start at {@link io.paraload.api.Loader}. */
@NullMarked
package io.paraload.api;

import org.jspecify.annotations.NullMarked;
