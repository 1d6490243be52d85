package io.paraload.cli.internal.output;

import static java.util.stream.Collectors.joining;

import io.paraload.coordinator.internal.KeyGap;
import io.paraload.coordinator.internal.sample.Sample;
import java.util.List;
import java.util.Locale;

/** Says in a sentence which keys had no partition. */
public final class KeyGapText {
    private static final int LISTED_VALUES = 10;

    private KeyGapText() {}

    public static String of(KeyGap gap) {
        List<String> values = gap.values();
        String keys =
                switch (gap.kind()) {
                    case RANGE ->
                        gap.key() + " "
                                + (values.get(0).equals(values.get(1))
                                        ? shown(values.get(0))
                                        : "from " + shown(values.get(0)) + " to " + shown(values.get(1)));
                    case LIST -> gap.key() + " " + listed(values, gap.hasMore());
                    case NULL -> "a null in " + gap.key();
                    case HASH -> "a hash of " + gap.key();
                };
        return String.format(Locale.ROOT, gap.rowCount() == 1 ? "%,d row has " : "%,d rows have ", gap.rowCount())
                + keys + (gap.kind() == KeyGap.Kind.HASH ? " that" : ", which") + " no partition"
                + (gap.parent().isEmpty() ? "" : " of " + gap.parent()) + " holds";
    }

    private static String listed(List<String> values, boolean hasMore) {
        boolean isCut = values.size() > LISTED_VALUES;
        int before = isCut ? LISTED_VALUES : values.size() - 1;
        String last = isCut
                ? "one of " + (hasMore ? "over " : "") + (values.size() - before) + " more"
                : shown(values.get(before));
        return before == 0
                ? last
                : values.stream().limit(before).map(KeyGapText::shown).collect(joining(", ")) + " or " + last;
    }

    /** Numbers, dates, times and rows of them go without quotes. */
    private static String shown(String value) {
        return value.matches("-?\\d[-+\\d.: ]{0,40}(?<! )|\\(\\P{Cc}{0,80}\\)") ? value : Sample.quoted(value);
    }
}
