@NullMarked
package io.paraload.coordinator.control;

import org.jspecify.annotations.NullMarked;
