package io.paraload.cli.load;

import java.util.ArrayList;
import java.util.List;

/** One line of a control file, and a cursor in it. Blanks part operands, and double quotes keep a path whole. */
final class ControlLine {
    /** What is wrong, and at which column. */
    static final class Mistake extends Exception {
        private static final long serialVersionUID = 1;

        private Mistake(int index, String cause) {
            super("column " + (index + 1) + ": " + cause);
        }
    }

    private final String text;
    private int position;

    ControlLine(String text) {
        this.text = text;
    }

    /** Moves to the next operand, if there is one. */
    boolean hasMore() {
        while (position < text.length() && isBlank(text.charAt(position))) {
            position++;
        }
        return position < text.length();
    }

    int position() {
        return position;
    }

    /** Up to the next blank. */
    String word() {
        hasMore();
        return until(" \t");
    }

    /** Takes {@code name} followed by the mark, and returns the name; or takes nothing, and returns "". */
    String nameBefore(char mark) {
        hasMore();
        int start = position;
        while (position < text.length()
                && (Character.isLetterOrDigit(text.charAt(position)) || text.charAt(position) == '_')) {
            position++;
        }
        String name = text.substring(start, position);
        if (!name.isEmpty() && hasMore() && text.charAt(position) == mark) {
            position++;
            return name;
        }
        position = start;
        return "";
    }

    /** Items with commas between them. */
    List<String> items(String what) throws Mistake {
        List<String> items = new ArrayList<>(List.of(item(what)));
        while (hasMore() && text.charAt(position) == ',') {
            position++;
            items.add(item(what));
        }
        return items;
    }

    private String item(String what) throws Mistake {
        boolean quoted = hasMore() && text.charAt(position) == '"';
        int start = position;
        position += quoted ? 1 : 0;
        String item = until(quoted ? "\"" : " \t,");
        if (quoted && position++ == text.length()) {
            throw mistakeAt(start, "this quote is not closed");
        }
        if (item.isEmpty() || item.indexOf(0) >= 0) {
            throw mistakeAt(start, "expected " + what);
        }
        return item;
    }

    private String until(String stops) {
        int start = position;
        while (position < text.length() && stops.indexOf(text.charAt(position)) < 0) {
            position++;
        }
        return text.substring(start, position);
    }

    private static boolean isBlank(char character) {
        return character == ' ' || character == '\t';
    }

    Mistake mistakeAt(int index, String cause) {
        return new Mistake(index, cause);
    }
}
