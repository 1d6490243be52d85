/** Carries out definition statements: the rows in the dictionary and the DDL on every server, in one transaction. */
@NullMarked
package io.paraload.dictionary.internal.ddl;

import org.jspecify.annotations.NullMarked;
