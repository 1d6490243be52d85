@NullMarked
package io.paraload.dictionary.catalog;

import org.jspecify.annotations.NullMarked;
