package io.paraload.cli.internal;

/** Keeps secrets out of messages that quote the command line. */
public final class Secrets {
    private Secrets() {}

    /** Without the passwords and the signatures of the URLs in it. */
    public static String hiddenIn(String message) {
        return message.replaceAll("(://[^:@/\\s]*:)\\S*@", "$1...@")
                .replaceAll("(?i)(https?://[^?\\s]*\\?)[^\\s']*", "$1...")
                .replaceAll("(password\\s*=)\\s*('[^']*'|[^\\s&']+)", "$1...");
    }
}
