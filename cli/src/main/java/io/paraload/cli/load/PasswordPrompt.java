package io.paraload.cli.load;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.cli.Refusal;
import io.paraload.dictionary.Password;
import java.io.ByteArrayOutputStream;
import java.io.Console;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;

/** Asks for the password of {@code -u}: on the terminal without echo, or else as the first line of standard input. */
final class PasswordPrompt {
    private static final int MAX_BYTES = 1024;

    private PasswordPrompt() {}

    @SuppressWarnings("SystemConsoleNull") // It is null without a terminal, on Java 17.
    static Password ask(String user) throws IOException, Refusal {
        Console console = System.console();
        if (console != null) {
            char[] typed = console.readPassword("Password of %s: ", user);
            return typed == null ? Password.NONE : new Password(new String(typed));
        }
        // Unbuffered, since the rows may follow in the same pipe.
        InputStream in = new FileInputStream(FileDescriptor.in);
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        for (int next = in.read(); next >= 0 && next != '\n'; next = in.read()) {
            if (line.size() == MAX_BYTES) {
                throw new Refusal("-u reads a password of at most " + MAX_BYTES + " bytes from standard input");
            }
            line.write(next);
        }
        return new Password(line.toString(UTF_8).replaceFirst("\r$", ""));
    }
}
