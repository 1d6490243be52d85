/** The command {@code paraload load}: its options, its inputs and its messages. */
@NullMarked
package io.paraload.cli.internal.load;

import org.jspecify.annotations.NullMarked;
