@NullMarked
package io.paraload.coordinator.input;

import org.jspecify.annotations.NullMarked;
