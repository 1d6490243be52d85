/** What pdsql does with a script: cuts it into statements, translates HiRDB's, runs them and prints the results. */
@NullMarked
package io.paraload.cli.internal.sql;

import org.jspecify.annotations.NullMarked;
