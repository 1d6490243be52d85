package io.paraload.coordinator.input;

import io.paraload.coordinator.split.InputException;
import io.paraload.format.DateOrder;
import java.nio.file.Path;
import java.util.regex.Pattern;

/** Refuses the values that the server would take for others than they are. */
final class AmbiguousValues {
    private static final Pattern UNCLEAR_DATE = Pattern.compile("(?<![\\d/.:-])\\d\\d?([/.-])\\d\\d?\\1\\d{2,4}");
    private static final Pattern COMMA_FRACTION = Pattern.compile("\\d,\\d\\d?(?!\\d)");
    private static final Pattern POINT_FRACTION = Pattern.compile("\\d\\.\\d\\d?(?!\\d)");

    private AmbiguousValues() {}

    static void check(Path file, Values values, DateOrder order) throws InputException {
        Target.Trap trap = values.target().trap();
        boolean dates = trap == Target.Trap.INNER_DATES;
        if (dates && order != DateOrder.UNKNOWN && order != DateOrder.YDM) {
            return;
        }
        Pattern misread = dates ? UNCLEAR_DATE : trap == Target.Trap.MONEY_WITH_POINT ? COMMA_FRACTION : POINT_FRACTION;
        for (Values.Value value : values.all()) {
            if (misread.matcher(value.text()).find()) {
                throw values.doubt(
                        file,
                        value,
                        dates
                                ? "has a date whose day or month may come first; say which with --date-format DMY or --date-format MDY"
                                : "has a decimal mark that the server would read as a thousands separator; change it, or load the amounts into a numeric column");
            }
        }
    }
}
