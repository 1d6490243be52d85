package io.paraload.dictionary;

import java.sql.SQLException;

/** A user who is unknown, gave the wrong password, or lacks a right. The message is for that user. */
public final class AccessDenied extends SQLException {
    private static final long serialVersionUID = 1;
    private static final String INSUFFICIENT_PRIVILEGE = "42501";

    AccessDenied(String message) {
        super(message, INSUFFICIENT_PRIVILEGE);
    }
}
