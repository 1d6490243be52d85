package io.paraload.cli;

import io.paraload.cli.cluster.Cluster;
import io.paraload.cli.internal.Download;
import io.paraload.cli.internal.RawArguments;
import io.paraload.coordinator.FileErrors;
import io.paraload.coordinator.ReturnCode;
import io.paraload.dictionary.Account;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Password;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.table.Names;
import io.paraload.dictionary.table.Suggestions;
import io.paraload.format.internal.Internal;
import io.paraload.protocol.queue.QueueException;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** What all commands share: their surroundings, and that any failure becomes a message and code 8. */
public abstract class Command {
    private static final Pattern USER_AND_PASSWORD = Pattern.compile("(?s)(\"[^\"]*\"|[^/]*)/(.*)");

    protected final PrintWriter out = writerTo(FileDescriptor.out);
    protected final PrintWriter err = writerTo(FileDescriptor.err);
    private String name = "";

    @Option(names = "--help", usageHelp = true, description = "Show this help.")
    private boolean help;

    @Option(names = "--version", versionHelp = true, description = "Show the version.")
    private boolean version;

    protected abstract ReturnCode run() throws Refusal, IOException, SQLException, QueueException, InterruptedException;

    /** It also describes the command, for its help, its manual page and its completion. */
    public final CommandLine parser() {
        return new CommandLine(this).setExpandAtFiles(false).setCaseInsensitiveEnumValuesAllowed(true);
    }

    /** Runs the command and returns its exit status. */
    public final int execute(String... arguments) {
        CommandLine parser = parser();
        name = parser.getCommandName();
        try {
            // A scheduler gives no locale, and its scripts are in the cluster's encoding.
            boolean repairs = RawArguments.areDamaged(arguments)
                    && !Main.namesDatabase(arguments)
                    && Download.isFull()
                    && Files.exists(Cluster.fileIn(clusterDirectory()));
            parser.parseArgs(repairs ? RawArguments.repair(arguments, cluster().encoding()) : arguments);
            if (help) {
                printHelp(parser);
            } else if (version) {
                out.println("Paraload " + Command.class.getPackage().getImplementationVersion());
            }
            return (help || version ? ReturnCode.NORMAL : run()).value();
        } catch (ParameterException mistake) {
            refuse(explain(mistake));
        } catch (Refusal | QueueException | InvalidPathException refusal) {
            refuse(String.valueOf(refusal.getMessage()));
        } catch (SQLException failure) {
            refuse(Server.describe(failure));
        } catch (IOException failure) {
            refuse(FileErrors.describe(failure));
        } catch (OutOfMemoryError failure) {
            refuse("out of memory; raise -Xmx in PARALOAD_JAVA_OPTS");
        } catch (InterruptedException | RuntimeException bug) {
            LoggerFactory.getLogger(Command.class).error("{} failed", name, bug);
            refuse("internal error: " + bug + "; set PARALOAD_LOG=info to see where");
        } finally {
            out.flush();
        }
        return ReturnCode.ERROR.value();
    }

    @Internal
    protected void printHelp(CommandLine parser) {
        parser.setSeparator(" ").usage(out);
    }

    protected String explain(ParameterException mistake) {
        String cause = mistake.getMessage();
        if (mistake instanceof UnmatchedArgumentException unmatched && unmatched.isUnknownOption()) {
            String typed = unmatched.getUnmatched().get(0).replaceFirst("(?s)=.*", "");
            List<String> options = mistake.getCommandLine().getCommandSpec().optionsMap().keySet().stream()
                    .filter(option -> option.startsWith("--"))
                    .toList();
            cause += Suggestions.nearest(typed.replaceFirst("^-*", "--"), options, option -> option).stream()
                    .findFirst()
                    .map(nearest -> " (did you mean " + nearest + "?)")
                    .orElse("");
        }
        return cause + "; see " + name + " --help";
    }

    protected void refuse(String causes) {
        out.flush();
        causes.lines().forEach(cause -> err.println(name + ": " + cause));
    }

    /** Libraries log what the commands already say, and starting a logger takes time, so none is started unasked. */
    public static void silenceLogs() {
        if (System.getenv("PARALOAD_LOG") == null) {
            System.setProperty("slf4j.provider", "org.slf4j.helpers.NOP_FallbackServiceProvider");
            System.setProperty("slf4j.internal.verbosity", "WARN");
        }
    }

    protected static Path clusterDirectory() {
        String named = environment("PDDIR", "");
        Path home = Path.of(environment("HOME", System.getProperty("user.home")));
        return (named.isEmpty() ? home.resolve(".paraload") : Path.of(named))
                .toAbsolutePath()
                .normalize();
    }

    protected static Cluster cluster() throws Refusal {
        return Cluster.read(clusterDirectory());
    }

    /** The owner of a name that has none. PDUSER is {@code user} or {@code user/password}. */
    protected static String user() {
        String named = USER_AND_PASSWORD.matcher(environment("PDUSER", "")).replaceFirst("$1");
        return named.isEmpty() ? Account.ADMINISTRATOR : Names.fold(named);
    }

    protected static Password password() {
        Matcher parts = USER_AND_PASSWORD.matcher(environment("PDUSER", ""));
        return parts.matches() ? new Password(parts.group(2)) : Password.NONE;
    }

    protected static Account signIn(Dictionary dictionary) throws SQLException {
        return dictionary.users().signIn(user(), password());
    }

    protected static String environment(String variable, String ifUnset) {
        String value = Objects.requireNonNullElse(System.getenv(variable), "");
        return value.isEmpty() ? ifUnset : value;
    }

    /** Under an ASCII locale, which is what a scheduler gives, UTF-8 loses less than question marks would. */
    private static PrintWriter writerTo(FileDescriptor stream) {
        Charset local = Charset.forName(System.getProperty("native.encoding"));
        Charset charset = local.equals(StandardCharsets.US_ASCII) ? StandardCharsets.UTF_8 : local;
        return new PrintWriter(new FileOutputStream(stream), true, charset);
    }
}
