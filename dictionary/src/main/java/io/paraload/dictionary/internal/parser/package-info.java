/**
 * The grammar of HiRDB's definition SQL, from tokens to statements, and the text of a definition as pddefrev writes
 * it.
 */
@NullMarked
package io.paraload.dictionary.internal.parser;

import org.jspecify.annotations.NullMarked;
