/**
 * Decides how a text file is read: a pure function from a sample, the table and the user's options to a decision or a
 * refusal. It reads no file and asks no server. {@code FormatDetector} is the way in.
 */
@NullMarked
package io.paraload.coordinator.internal.detect;

import org.jspecify.annotations.NullMarked;
