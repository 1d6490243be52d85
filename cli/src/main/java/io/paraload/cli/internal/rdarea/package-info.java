/** What the commands that name RDAREAs share. */
@NullMarked
package io.paraload.cli.internal.rdarea;

import org.jspecify.annotations.NullMarked;
