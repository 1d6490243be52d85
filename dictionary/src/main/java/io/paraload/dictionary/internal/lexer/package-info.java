/** Cuts HiRDB's definition SQL into tokens, and reads its literals. */
@NullMarked
package io.paraload.dictionary.internal.lexer;

import org.jspecify.annotations.NullMarked;
