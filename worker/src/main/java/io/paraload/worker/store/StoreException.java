package io.paraload.worker.store;

/** The rows cannot be stored as asked. The message is for the operator. */
public final class StoreException extends Exception {
    private static final long serialVersionUID = 1;

    StoreException(String message) {
        super(message);
    }
}
