package io.paraload.cli.definition;

import io.paraload.cli.Refusal;
import io.paraload.cli.UserText;
import io.paraload.cli.cluster.Cluster;
import io.paraload.coordinator.Recovery;
import io.paraload.coordinator.ReturnCode;
import io.paraload.dictionary.Definer;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.sql.Script;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.format.TextEncoding;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.sql.SQLException;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "pddef",
        sortOptions = false,
        description = "Runs the definition SQL on standard input. Each statement ends in ';' and commits on its own.",
        footer = {
            "",
            "Examples:",
            "  pddef -R < tables.sql",
            "  echo 'CREATE TABLE T (K INT) FIX HASH HASH6 BY K IN (RD1, RD2);' | pddef"
        })
public final class DefineCommand extends DefinitionCommand {
    private static final int MAX_SCRIPT_MEBIBYTES = 64;
    private static final int SHOWN_CHARACTERS = 120;
    private static final String RULER = "+----2----+----3----+----4----+----5----+----6----+----7----+";

    @Option(
            names = "-R",
            description =
                    "Return 4 if a statement fails, or if the cluster cannot be reached. Without it a failed statement leaves the code at 0, as in HiRDB.")
    private boolean errorsCount;

    @Option(names = "-s", description = "Prompt for each line, and run each statement as soon as it ends.")
    private boolean prompts;

    @Option(
            names = "-e",
            description = "No effect: END_FUNC;, END_TYPE; and END_TRIG; always end a routine, as END_PROC; does.")
    boolean moreEnds;

    @Option(
            names = "--simple-comments",
            description =
                    "As pd_sql_simple_comment_use=Y: a line feed always separates words, and a string keeps its line feeds and control characters.")
    private boolean verbatim;

    private int count;
    private int failedCount;

    public DefineCommand() {}

    @Override
    protected ReturnCode run() throws Refusal, IOException, SQLException {
        Cluster cluster = cluster();
        boolean trailingNames = trailingNames();
        String text = prompts ? "" : UserText.read(System.in, "the input", cluster.encoding(), MAX_SCRIPT_MEBIBYTES);
        Definer definer = null;
        try (Dictionary dictionary = Dictionary.open(cluster.servers())) {
            definer = new Definer(dictionary, signIn(dictionary), trailingNames);
            Recovery.settleOrphans(dictionary).forEach(err::println);
            if (prompts) {
                converse(definer, cluster.encoding());
            } else {
                runAll(definer, text, 1);
            }
        } catch (SQLException failure) {
            if (definer != null) {
                throw new Refusal(
                        cluster.frontEnd().explain(failure) + "\nstatement " + count
                                + " took effect either completely or not at all, and no later one ran",
                        failure);
            }
            refuse(Server.describe(failure));
            return errorsCount ? ReturnCode.WARNING : ReturnCode.ERROR;
        }
        out.println("pddef: " + count + (count == 1 ? " statement, " : " statements, ") + failedCount + " failed");
        return errorsCount && failedCount > 0 ? ReturnCode.WARNING : ReturnCode.NORMAL;
    }

    @Override
    protected String explain(CommandLine.ParameterException mistake) {
        return super.explain(mistake) + ". Statements come on standard input, as in pddef < tables.sql";
    }

    private Script script(String text) {
        return verbatim ? new Script(text) : Script.droppingLineFeeds(text);
    }

    private void converse(Definer definer, TextEncoding encoding) throws Refusal, IOException, SQLException {
        // Each character of this stands for a byte, since the encoding is told line by line.
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.ISO_8859_1));
        StringBuilder pending = new StringBuilder();
        int firstLine = 1;
        for (int number = 1; ; number++) {
            out.println((pending.isEmpty() ? "COMMAND ? " : "NEXT ?    ") + RULER);
            String line = in.readLine();
            if (line == null) {
                runAll(definer, pending.toString(), firstLine);
                return;
            }
            byte[] bytes = (line + "\n").getBytes(StandardCharsets.ISO_8859_1);
            pending.append(
                    UserText.read(new ByteArrayInputStream(bytes), "line " + number, encoding, MAX_SCRIPT_MEBIBYTES));
            if ((pending.length() == 1 || line.contains(";")) && isWhole(pending.toString())) {
                runAll(definer, pending.toString(), firstLine);
                pending.setLength(0);
                firstLine = number + 1;
            }
        }
    }

    private boolean isWhole(String text) {
        return script(text).entries().allMatch(Script.Entry::isWhole);
    }

    private void runAll(Definer definer, String text, int firstLine) throws SQLException {
        ScriptPlaces places = new ScriptPlaces(text, firstLine);
        Script script = script(text);
        for (Optional<Script.Entry> next = script.next(); next.isPresent(); next = script.next()) {
            Script.Entry entry = next.get();
            count++;
            try {
                for (String warning : definer.run(entry)) {
                    err.println("pddef: line " + places.lineAt(entry.offset()) + ": " + warning);
                }
                out.println("KFPA12000-I done: " + openingOf(entry));
            } catch (SqlError error) {
                failedCount++;
                err.println(ScriptPlaces.messageId(error) + " " + places.describe(error, entry));
                places.excerpt(error, entry).forEach(err::println);
            }
        }
    }

    private static String openingOf(Script.Entry entry) {
        if (entry.mayHoldPassword()) {
            return entry.source().matches("(?is)GRANT\\s+DBA\\b.*") ? "GRANT DBA" : "GRANT CONNECT";
        }
        String opening = entry.source().split("[(\r\n]", 2)[0].strip();
        return opening.substring(0, Math.min(opening.length(), SHOWN_CHARACTERS));
    }
}
