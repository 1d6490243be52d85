/** Chooses what goes into the small download, which has {@code --db} alone. */
@NullMarked
package io.paraload.deploy.internal.download;

import org.jspecify.annotations.NullMarked;
