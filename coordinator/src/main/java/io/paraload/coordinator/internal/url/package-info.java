/** Input files at {@code http(s)://} and {@code s3://} URLs. */
@NullMarked
package io.paraload.coordinator.internal.url;

import org.jspecify.annotations.NullMarked;
