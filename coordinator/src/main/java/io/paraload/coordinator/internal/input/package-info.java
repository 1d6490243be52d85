/**
 * The formats that a load can read, behind one interface, and their registry. Each finds out how its input is written,
 * and names the rules that such a load follows.
 */
@NullMarked
package io.paraload.coordinator.internal.input;

import org.jspecify.annotations.NullMarked;
