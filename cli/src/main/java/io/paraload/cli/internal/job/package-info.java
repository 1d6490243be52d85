/** The commands that follow the loads of a batch job: statistics, the log swap, the backup, and its restore. */
@NullMarked
package io.paraload.cli.internal.job;

import org.jspecify.annotations.NullMarked;
