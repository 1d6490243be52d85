/** Plans a load, drives its tasks, and decides its outcome. */
@NullMarked
package io.paraload.coordinator;

import org.jspecify.annotations.NullMarked;
