/** Parquet files as input. DuckDB writes most of them, and says what they hold. */
package io.paraload.tests.parquet;
