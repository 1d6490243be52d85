/** Parsers for HiRDB's control files and column structure files. */
@NullMarked
package io.paraload.cli.internal.control;

import org.jspecify.annotations.NullMarked;
