/** PostgreSQL's heap pages as they lie on disk: 8 kB, little-endian, aligned to eight bytes. */
@NullMarked
package io.paraload.worker.page;

import org.jspecify.annotations.NullMarked;
