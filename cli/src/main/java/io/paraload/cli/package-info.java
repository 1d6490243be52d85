/** The commands: their options, their messages and their return codes. */
@NullMarked
package io.paraload.cli;

import org.jspecify.annotations.NullMarked;
