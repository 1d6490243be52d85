/** Tasks, results and decisions, and their passage through Kafka. */
@NullMarked
package io.paraload.protocol.queue;

import org.jspecify.annotations.NullMarked;
