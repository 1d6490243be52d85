/** Input files that are not on this host's disk: at {@code http(s)://} and {@code s3://} URLs, or in archives. */
@NullMarked
package io.paraload.coordinator.internal.url;

import org.jspecify.annotations.NullMarked;
