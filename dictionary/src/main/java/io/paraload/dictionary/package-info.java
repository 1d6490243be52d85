/** What the front end keeps: definitions, locks and the record of each load. */
@NullMarked
package io.paraload.dictionary;

import org.jspecify.annotations.NullMarked;
