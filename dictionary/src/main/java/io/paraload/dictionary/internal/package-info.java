/** What the other modules need of the dictionary, and other programs should not rely on. */
@NullMarked
package io.paraload.dictionary.internal;

import org.jspecify.annotations.NullMarked;
