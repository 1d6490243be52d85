/** The records that a control file describes: a locator finds each field, and a cell converts it. */
@NullMarked
package io.paraload.format.internal.record;

import org.jspecify.annotations.NullMarked;
