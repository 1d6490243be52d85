package io.paraload.cli;

import io.paraload.cli.cluster.Cluster;
import io.paraload.coordinator.Recovery;
import io.paraload.coordinator.ReturnCode;
import io.paraload.dictionary.Definer;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.sql.Script;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.table.Names;
import java.io.IOException;
import java.sql.SQLException;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "pddef",
        description = "Runs the definition SQL on standard input. Each statement ends in ';' and commits on its own.",
        footer = {
            "",
            "Example:",
            "  echo 'CREATE TABLE T (K INT, V VARCHAR(9)) FIX HASH HASH6 BY K IN (RD1, RD2);' | pddef"
        })
final class DefineCommand extends Command {
    private static final int MAX_SCRIPT_MEBIBYTES = 64;

    /** How much of a long line is shown on either side of an error. */
    private static final int CONTEXT_CHARACTERS = 60;

    @Option(names = "-R", description = "Return 4 if a statement fails. Without it the code stays 0, as in HiRDB.")
    private boolean errorsCount;

    @Override
    protected ReturnCode run() throws Refusal, IOException, SQLException {
        Cluster cluster = cluster();
        String text = UserText.read(System.in, "the input", cluster.encoding(), MAX_SCRIPT_MEBIBYTES);
        int count = 0;
        int failedCount = 0;
        try (Dictionary dictionary = Dictionary.open(cluster.servers())) {
            Recovery.settleOrphans(dictionary).forEach(err::println);
            Definer definer = new Definer(dictionary, signIn(dictionary));
            Script script = new Script(text);
            for (Optional<Script.Entry> next = script.next(); next.isPresent(); next = script.next()) {
                count++;
                failedCount += define(definer, next.get(), text) ? 0 : 1;
            }
        }
        out.println("pddef: " + count + (count == 1 ? " statement, " : " statements, ") + failedCount + " failed");
        return errorsCount && failedCount > 0 ? ReturnCode.WARNING : ReturnCode.NORMAL;
    }

    @Override
    protected String explain(CommandLine.ParameterException mistake) {
        return super.explain(mistake) + ". Statements come on standard input, as in pddef < tables.sql";
    }

    private boolean define(Definer definer, Script.Entry entry, String text) throws SQLException {
        try {
            definer.run(entry)
                    .forEach(warning -> err.println("pddef: line " + lineAt(text, entry.offset()) + ": " + warning));
            out.println("KFPA12000-I done: " + (entry.mayHoldPassword() ? "GRANT CONNECT" : openingOf(entry.source())));
            return true;
        } catch (SqlError error) {
            show(error, text, error.offset() < 0 ? entry.offset() : error.offset(), entry.mayHoldPassword());
            return false;
        }
    }

    private static String openingOf(String statement) {
        String opening = statement.split("[(\r\n]", 2)[0].strip();
        return opening.substring(0, Math.min(opening.length(), 2 * CONTEXT_CHARACTERS));
    }

    private void show(SqlError error, String text, int offset, boolean secret) {
        int lineStart = text.lastIndexOf('\n', offset - 1) + 1;
        String before = text.substring(Math.max(lineStart, offset - CONTEXT_CHARACTERS), offset);
        String after = text.substring(offset, Math.min(text.length(), offset + CONTEXT_CHARACTERS))
                .split("[\r\n]", 2)[0];
        err.println(messageId(error.kind()) + " line " + lineAt(text, offset) + ", column " + (offset - lineStart + 1)
                + ": "
                + (secret
                        ? String.valueOf(error.getMessage()).replaceFirst("(?s), found .*", "")
                        : error.getMessage()));
        int lineEnd = text.indexOf('\n', offset);
        if (secret
                || Names.upperCase(text.substring(lineStart, lineEnd < 0 ? text.length() : lineEnd))
                        .contains("IDENTIFIED")) {
            return;
        }
        err.println("  " + (before + after).replaceAll("\\p{Cntrl}", " "));
        err.println("  " + " ".repeat(TextTable.widthOf(before)) + "^");
    }

    private static long lineAt(String text, int offset) {
        return text.chars().limit(offset).filter(character -> character == '\n').count() + 1;
    }

    private static String messageId(SqlError.Kind kind) {
        return switch (kind) {
            case SYNTAX, INVALID, UNSUPPORTED -> "KFPA11104-E";
            case NOT_FOUND -> "KFPA11204-E";
            case ALREADY_DEFINED -> "KFPA11601-E";
            case LOCKED -> "KFPA11770-E";
            case DENIED -> "KFPA11548-E";
            case SERVER -> "KFPA11990-E";
        };
    }
}
