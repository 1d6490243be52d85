package io.paraload.cli.internal.rdarea;

import io.paraload.cli.Refusal;
import io.paraload.dictionary.RdareaStates;
import io.paraload.dictionary.table.Names;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The RDAREAs that the {@code -r} of a command names. */
public final class RdareaNames {
    public static final String DESCRIPTION =
            "These RDAREAs, or ALL. A * stands for any characters, and double quotes keep a name's case.";

    private static final Pattern ITEM = Pattern.compile("\\G(\"(?:[^\"]++|\"\")++\"|[^\",]++)(?:,|\\z)");

    private RdareaNames() {}

    /** The names and patterns in a list, with * for ALL. */
    public static List<String> patterns(String list) throws Refusal {
        List<String> patterns = new ArrayList<>();
        Matcher item = ITEM.matcher(list);
        int end = 0;
        while (item.find()) {
            end = item.end();
            String name = Names.fold(item.group(1).strip());
            patterns.add(name.equals("ALL") ? "*" : name);
        }
        if (end == 0 || end < list.length()) {
            throw new Refusal("-r takes names with commas between them, or ALL");
        }
        return patterns;
    }

    /** With {@code dots}, a period stands for one character. Only the last star is ever tried again, so no pattern takes long. */
    static boolean fits(String name, String pattern, boolean dots) {
        int at = 0;
        int next = 0;
        int afterStar = -1;
        int starEnd = 0;
        while (at < name.length()) {
            char wanted = next < pattern.length() ? pattern.charAt(next) : '\0';
            if (wanted == '*') {
                afterStar = ++next;
                starEnd = at;
            } else if (wanted == name.charAt(at) || (dots && wanted == '.')) {
                at++;
                next++;
            } else if (afterStar >= 0) {
                at = ++starEnd;
                next = afterStar;
            } else {
                return false;
            }
        }
        return pattern.substring(next).replace("*", "").isEmpty();
    }

    /** As pddbls shows it. */
    public static String status(RdareaStates.State state) {
        String hold =
                switch (state.hold()) {
                    case NONE -> "";
                    case COMMAND -> "HOLD(CMD)";
                    case INQUIRY -> "HOLD(INQ)";
                    case BACKUP -> "HOLD(BU)";
                    case UPDATABLE_BACKUP -> "HOLD(BU I)";
                };
        return state.isOpen() ? hold.isEmpty() ? "OPEN" : hold : ("CLOSE " + hold).strip();
    }
}
