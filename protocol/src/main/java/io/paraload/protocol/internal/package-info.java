/** What coordinator and worker share, and other programs should not rely on. */
@NullMarked
package io.paraload.protocol.internal;

import org.jspecify.annotations.NullMarked;
