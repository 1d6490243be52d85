package io.paraload.coordinator.input;

import io.paraload.coordinator.split.InputException;
import io.paraload.format.NumberStyle;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the decimal mark of each field's numbers: from its own values, or else from those of the other fields. */
final class NumberStyles {
    private static final String BLANKS = " '’\u00A0\u202F";
    private static final Pattern WITH_POINT = number('.', ',');
    private static final Pattern WITH_COMMA = number(',', '.');

    private NumberStyles() {}

    /** Group 1 has the groups of thousands, and group 2 the fraction. */
    private static Pattern number(char mark, char other) {
        return Pattern.compile("[-+]?(?:\\d*+|[1-9]\\d{0,2}((?:[" + other + BLANKS + "]\\d{3}){1,20}))([" + mark
                + "]\\d*+)?(?:[eE][-+]?\\d++)?");
    }

    /** What a field's values show. */
    private static final class Evidence {
        int pointCount;
        int commaCount;
        boolean groupedWithPoint;
        boolean groupedWithComma;
        /** The first like 1.234 or 1,234, which is a number either way. */
        Values.@Nullable Value unclear;

        Evidence(Values values) {
            for (Values.Value value : values.all()) {
                if (!isDigits(value.text())) {
                    weigh(value, values.target().isWhole());
                }
            }
        }

        private static boolean isDigits(String text) {
            for (int i = 0; i < text.length(); i++) {
                if (text.charAt(i) < '0' || text.charAt(i) > '9') {
                    return false;
                }
            }
            return true;
        }

        private void weigh(Values.Value value, boolean whole) {
            Matcher point = WITH_POINT.matcher(value.text());
            Matcher comma = WITH_COMMA.matcher(value.text());
            boolean asPoint = point.matches();
            boolean asComma = comma.matches();
            groupedWithPoint |= asPoint && point.group(1) != null;
            groupedWithComma |= asComma && comma.group(1) != null;
            // A fraction in a whole number is a mistake, which shows nothing.
            pointCount += asPoint && !asComma && !(whole && point.group(2) != null) ? 1 : 0;
            commaCount += asComma && !asPoint && !(whole && comma.group(2) != null) ? 1 : 0;
            if (unclear == null && asPoint && asComma && (point.group(2) != null || comma.group(2) != null)) {
                unclear = value;
            }
        }
    }

    /** By field. */
    static Map<Integer, NumberStyle> find(
            Path file, Map<Integer, Values> fields, char separator, @Nullable Character givenMark)
            throws InputException {
        Map<Integer, Evidence> evidence = new TreeMap<>();
        fields.forEach((field, values) -> evidence.put(field, new Evidence(values)));
        int lead = evidence.values().stream()
                .mapToInt(found -> found.commaCount - found.pointCount)
                .sum();
        Map<Integer, NumberStyle> styles = new TreeMap<>();
        for (Map.Entry<Integer, Values> field : fields.entrySet()) {
            Evidence found = Objects.requireNonNull(evidence.get(field.getKey()));
            int commaLead = found.commaCount != found.pointCount ? found.commaCount - found.pointCount : lead;
            Values.Value unclear = found.unclear;
            if (givenMark == null
                    && unclear != null
                    && !isSettled(
                            unclear.text(),
                            commaLead,
                            separator,
                            field.getValue().target(),
                            found)) {
                throw field.getValue()
                        .doubt(
                                file,
                                unclear,
                                "may have a decimal mark or a thousands separator, and no other number shows which; give --decimal . or --decimal ,");
            }
            boolean comma = givenMark != null ? givenMark == ',' : commaLead > 0;
            boolean grouped = givenMark != null || (comma ? found.groupedWithComma : found.groupedWithPoint);
            styles.put(
                    field.getKey(),
                    comma
                            ? (grouped ? NumberStyle.GROUPED_COMMA : NumberStyle.COMMA)
                            : (grouped ? NumberStyle.GROUPED : NumberStyle.PLAIN));
        }
        return styles;
    }

    /** Semicolons are the separator where commas are decimal marks, and commas the separator where points are. */
    private static boolean isSettled(String unclear, int commaLead, char separator, Target target, Evidence own) {
        if (unclear.indexOf('.') >= 0) {
            return commaLead < 0 || (commaLead == 0 ? separator != ';' : separator != ',' || own.commaCount > 1);
        }
        return commaLead != 0 || (separator == ',' && target.isWhole());
    }
}
