/** The local cluster: Kafka, PostgreSQL and workers as processes on this machine. */
@NullMarked
package io.paraload.deploy;

import org.jspecify.annotations.NullMarked;
