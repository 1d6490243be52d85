/** Reads the input once and sorts its records by RDAREA, converting only the key. */
@NullMarked
package io.paraload.coordinator.split;

import org.jspecify.annotations.NullMarked;
