/** Takes a back end's tasks and runs each: decode, check, convert, store, report. */
@NullMarked
package io.paraload.worker;

import org.jspecify.annotations.NullMarked;
