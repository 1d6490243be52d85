/** What several commands share. */
@NullMarked
package io.paraload.cli.internal;

import org.jspecify.annotations.NullMarked;
