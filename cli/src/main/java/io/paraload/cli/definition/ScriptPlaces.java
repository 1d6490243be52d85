package io.paraload.cli.definition;

import io.paraload.cli.TextTable;
import io.paraload.dictionary.sql.Script;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.table.Names;
import java.util.List;

/** Tells where in a script something is. It is quickest when asked in the script's order. */
public final class ScriptPlaces {
    /** How much of a long line is shown on either side of an error. */
    private static final int CONTEXT_CHARACTERS = 60;

    private final String text;
    private int line;
    private int counted;

    public ScriptPlaces(String text, int firstLine) {
        this.text = text;
        this.line = firstLine;
    }

    int lineAt(int offset) {
        for (; counted < offset; counted++) {
            line += text.charAt(counted) == '\n' ? 1 : 0;
        }
        for (; counted > offset; counted--) {
            line -= text.charAt(counted - 1) == '\n' ? 1 : 0;
        }
        return line;
    }

    /** Its line, its column and its cause. */
    public String describe(SqlError error, Script.Entry entry) {
        int offset = offsetOf(error, entry);

        return "line " + lineAt(offset) + ", column " + (offset - lineStart(offset) + 1) + ": "
                + (entry.mayHoldPassword() ? error.messageWithoutQuote() : error.getMessage());
    }

    /** The line, and a caret under the place; or nothing, if it may hold a password. */
    List<String> excerpt(SqlError error, Script.Entry entry) {
        int offset = offsetOf(error, entry);
        int lineEnd = text.indexOf('\n', offset);
        if (entry.mayHoldPassword()
                || Names.upperCase(text.substring(lineStart(offset), lineEnd < 0 ? text.length() : lineEnd))
                        .contains("IDENTIFIED")) {
            return List.of();
        }
        String before = text.substring(Math.max(lineStart(offset), offset - CONTEXT_CHARACTERS), offset);
        String after = text.substring(offset, Math.min(text.length(), offset + CONTEXT_CHARACTERS))
                .split("[\r\n]", 2)[0];
        return List.of(
                "  " + (before + after).replaceAll("\\p{Cntrl}", " "),
                "  " + " ".repeat(TextTable.widthOf(before)) + "^");
    }

    private int lineStart(int offset) {
        return text.lastIndexOf('\n', offset - 1) + 1;
    }

    private static int offsetOf(SqlError error, Script.Entry entry) {
        return error.offset() < 0 ? entry.offset() : error.offset();
    }

    static String messageId(SqlError error) {
        return switch (error.kind()) {
            case SYNTAX, INVALID, UNSUPPORTED -> "KFPA11104-E";
            case NOT_FOUND -> "KFPA11204-E";
            case ALREADY_DEFINED -> "KFPA11601-E";
            case LOCKED -> "KFPA11770-E";
            case DENIED -> "KFPA11548-E";
            case SERVER -> "KFPA11990-E";
        };
    }
}
