package io.paraload.worker.store;

import io.paraload.worker.internal.table.StoreFailure;

/** The rows cannot be stored as asked. The message is for the operator. */
public final class StoreException extends Exception {
    private static final long serialVersionUID = 1;

    StoreException(StoreFailure failure) {
        super(failure.getMessage(), failure);
    }
}
