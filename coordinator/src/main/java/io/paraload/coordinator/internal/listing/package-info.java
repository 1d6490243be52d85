/** Turns the inputs that a user names into files: those of folders, globs, S3 prefixes, and zip and tar archives. */
@NullMarked
package io.paraload.coordinator.internal.listing;

import org.jspecify.annotations.NullMarked;
