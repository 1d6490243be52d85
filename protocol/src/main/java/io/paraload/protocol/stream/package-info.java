/** Rows one way and rejects the other, over Netty. */
@NullMarked
package io.paraload.protocol.stream;

import org.jspecify.annotations.NullMarked;
