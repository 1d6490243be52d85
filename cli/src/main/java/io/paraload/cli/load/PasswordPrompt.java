package io.paraload.cli.load;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.cli.Refusal;
import io.paraload.cli.progress.Terminal;
import io.paraload.dictionary.Password;
import io.paraload.format.internal.Internal;
import java.io.ByteArrayOutputStream;
import java.io.Console;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Optional;

/** Asks for a password without showing it. */
public final class PasswordPrompt {
    private static final int MAX_BYTES = 1024;
    private static final File TERMINAL = new File("/dev/tty");

    private PasswordPrompt() {}

    /** For {@code -u}: on the terminal, or else as the first line of standard input. */
    @SuppressWarnings("SystemConsoleNull") // It is null without a terminal, on Java 17.
    public static Password ask(String user) throws IOException, Refusal {
        Console console = System.console();
        if (console != null) {
            char[] typed = console.readPassword("Password of %s: ", user);
            return typed == null ? Password.NONE : new Password(new String(typed));
        }
        // Only the output is redirected, as to a job's log.
        Optional<String> typed = Terminal.isInput() ? askOnTerminal(user) : Optional.empty();
        if (typed.isPresent()) {
            return new Password(typed.get());
        }
        // Unbuffered, since the rows may follow in the same pipe.
        return new Password(readLine(new FileInputStream(FileDescriptor.in)));
    }

    /** Java's console is there only if neither input nor output is redirected. Empty without a terminal. */
    @Internal
    public static Optional<String> askOnTerminal(String user) throws IOException, Refusal {
        if (!setTerminal("-echo")) {
            return Optional.empty();
        }
        Thread restore = new Thread(() -> setTerminal("echo"));
        Runtime.getRuntime().addShutdownHook(restore);
        try (InputStream in = new FileInputStream(TERMINAL);
                OutputStream out = new FileOutputStream(TERMINAL)) {
            out.write(("Password of " + user + ": ").getBytes(UTF_8));
            String password = readLine(in);
            out.write('\n');
            return Optional.of(password);
        } finally {
            setTerminal("echo");
            Runtime.getRuntime().removeShutdownHook(restore);
        }
    }

    private static boolean setTerminal(String mode) {
        try {
            return new ProcessBuilder("stty", mode)
                            .redirectInput(TERMINAL)
                            .redirectError(ProcessBuilder.Redirect.DISCARD)
                            .start()
                            .onExit()
                            .join()
                            .exitValue()
                    == 0;
        } catch (IOException noTerminal) {
            return false;
        }
    }

    private static String readLine(InputStream in) throws IOException, Refusal {
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        for (int next = in.read(); next >= 0 && next != '\n'; next = in.read()) {
            if (line.size() == MAX_BYTES) {
                throw new Refusal("a password has at most " + MAX_BYTES + " bytes");
            }
            line.write(next);
        }
        return line.toString(UTF_8).replaceFirst("\r$", "");
    }
}
