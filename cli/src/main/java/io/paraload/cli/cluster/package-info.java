/** The cluster description, which names every part of a cluster. */
@NullMarked
package io.paraload.cli.cluster;

import org.jspecify.annotations.NullMarked;
