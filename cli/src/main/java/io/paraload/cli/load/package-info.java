/** pdparaload and pdload: options and control file in, summary and report out. */
@NullMarked
package io.paraload.cli.load;

import org.jspecify.annotations.NullMarked;
