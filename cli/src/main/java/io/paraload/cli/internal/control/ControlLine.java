package io.paraload.cli.internal.control;

import io.paraload.coordinator.internal.url.InputUrl;
import io.paraload.dictionary.table.Names;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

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
        return nameBefore(mark, "_");
    }

    /** As {@link #nameBefore} a colon, for a name that may be a host's. */
    String hostBeforeColon(Predicate<String> isKnown) {
        hasMore();
        int start = position;
        String name = nameBefore(':', "_-.");
        // It may as well begin a file's name, such as sales-10:30.csv.
        if (name.matches(".*[-.].*") && !isKnown.test(name) && !text.startsWith("/", position)) {
            position = start;
            return "";
        }
        return name;
    }

    private String nameBefore(char mark, String punctuation) {
        hasMore();
        int start = position;
        while (position < text.length()
                && (Character.isLetterOrDigit(text.charAt(position))
                        || punctuation.indexOf(text.charAt(position)) >= 0)) {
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

    /** As {@link #word}, but what is in parentheses may have blanks, which are dropped. */
    String wordOrGroup() {
        if (!hasMore() || text.charAt(position) != '(') {
            return word();
        }
        return until(")").replaceAll("[ \\t]", "") + word();
    }

    /** In upper case, unless it has double quotes. */
    String name(String what) throws Mistake {
        boolean quoted = hasMore() && text.charAt(position) == '"';
        return quoted ? item(what) : Names.upperCase(item(what));
    }

    boolean isAtUrl() {
        return hasMore() && InputUrl.isOne(text.substring(position));
    }

    /** Takes a name if a path follows it, and else takes nothing and returns null. */
    @Nullable
    String leadingName() throws Mistake {
        int start = position;
        if (hasMore()) {
            boolean quoted = text.charAt(position) == '"';
            String name = name("a name");
            int end = position;
            if ((quoted || name.matches("[^/.:=()]+"))
                    && hasMore()
                    && position > end
                    && ",:=".indexOf(text.charAt(position)) < 0) {
                int next = position;
                if (nameBefore('=').isEmpty()
                        && !StatementSupport.STATEMENTS.contains(word().toLowerCase(Locale.ROOT))) {
                    position = next;
                    return name;
                }
            }
        }
        position = start;
        return null;
    }

    /** Up to the next comma that is neither in parentheses nor in quotes. */
    String balanced() throws Mistake {
        hasMore();
        int start = position;
        int depth = 0;
        for (char quote = 0; position < text.length() || quote != 0 || depth > 0; position++) {
            if (position == text.length()) {
                throw mistakeAt(start, "a " + (quote != 0 ? "quote" : "parenthesis") + " is not closed");
            }
            char character = text.charAt(position);
            if (quote != 0 || character == '"' || character == '\'') {
                quote = quote == 0 ? character : quote == character ? 0 : quote;
            } else if (character == ',' && depth == 0) {
                break;
            } else {
                depth += character == '(' ? 1 : character == ')' && depth > 0 ? -1 : 0;
            }
        }
        return text.substring(start, position).strip();
    }

    /** Takes a comma and the blanks around it, if one comes next. */
    boolean takeComma() {
        boolean found = hasMore() && text.charAt(position) == ',';
        position += found ? 1 : 0;
        hasMore();
        return found;
    }

    long number(int start, String name, String written, long min, long max) throws Mistake {
        long value = written.matches("[0-9]{1,18}") ? Long.parseLong(written) : -1;
        if (value < min || value > max) {
            throw mistakeAt(start, name + " must be a whole number from " + min + " to " + max);
        }
        return value;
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
