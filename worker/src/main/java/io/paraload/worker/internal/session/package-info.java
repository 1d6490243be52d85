/** Talks to the server: connections, their health, statements and errors. Nothing here knows of a table. */
@NullMarked
package io.paraload.worker.internal.session;

import org.jspecify.annotations.NullMarked;
