/** Sorts a load's files into groups that are laid out alike, and supplies the values that the files lack. */
@NullMarked
package io.paraload.coordinator.internal.files;

import org.jspecify.annotations.NullMarked;
