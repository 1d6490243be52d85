package io.paraload.cli;

import java.util.List;

/** Ends a command with code 8. Each line of the message is one thing for the user to mend. */
public final class Refusal extends Exception {
    private static final long serialVersionUID = 1;

    public Refusal(String message) {
        super(message);
    }

    public Refusal(String message, Throwable cause) {
        super(message, cause);
    }

    public static void ifAny(List<String> mistakes) throws Refusal {
        if (!mistakes.isEmpty()) {
            throw new Refusal(String.join("\n", mistakes));
        }
    }
}
