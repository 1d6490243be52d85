/**
 * Values as PostgreSQL spells them in text, for CSV and any other format whose fields mean what the server takes them
 * to mean. What is not certain is left to the server.
 */
@NullMarked
package io.paraload.format.internal.pgtext;

import org.jspecify.annotations.NullMarked;
