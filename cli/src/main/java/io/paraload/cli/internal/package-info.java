/** What the commands share, and what pdsql does with a script. */
@NullMarked
package io.paraload.cli.internal;

import org.jspecify.annotations.NullMarked;
