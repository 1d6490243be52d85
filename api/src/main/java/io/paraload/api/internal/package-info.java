/**
 * What the Java API and the commands share: a load's options with their checks, and the wiring of a load into an
 * existing database.
 */
@NullMarked
package io.paraload.api.internal;

import org.jspecify.annotations.NullMarked;
