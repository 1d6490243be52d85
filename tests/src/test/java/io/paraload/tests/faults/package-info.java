/**
 * Clusters under harm: killed processes, cut networks, changing inputs, unfit workers and strangers, and the recovery
 * from each. Faults of a {@code --db} load are in {@code database}.
 */
package io.paraload.tests.faults;
