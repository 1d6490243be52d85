/** HiRDB's definition SQL, from text to statements. */
@NullMarked
package io.paraload.dictionary.sql;

import org.jspecify.annotations.NullMarked;
