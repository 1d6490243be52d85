/** Loads of a table that pddef made: locks and records in the dictionary, jobs, and transactions on the back ends. */
@NullMarked
package io.paraload.coordinator.internal.cluster;

import org.jspecify.annotations.NullMarked;
