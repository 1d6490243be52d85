package io.paraload.worker.internal.table;

/** The rows cannot be stored as asked. The message is for the operator, who gets it in a {@code StoreException}. */
public final class StoreFailure extends Exception {
    private static final long serialVersionUID = 1;

    public StoreFailure(String message) {
        super(message);
    }
}
