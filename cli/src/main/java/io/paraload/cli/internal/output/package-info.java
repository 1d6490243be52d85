/** What a command prints and writes when a load has ended: the summary and the JSON report. */
@NullMarked
package io.paraload.cli.internal.output;

import org.jspecify.annotations.NullMarked;
