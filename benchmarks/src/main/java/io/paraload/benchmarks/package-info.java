/** The side-by-side benchmark. docs/performance.md gives its method. */
@NullMarked
package io.paraload.benchmarks;

import org.jspecify.annotations.NullMarked;
