/** The head of a text file: its records, and what the values of one column show about their number or date style. */
@NullMarked
package io.paraload.coordinator.internal.sample;

import org.jspecify.annotations.NullMarked;
