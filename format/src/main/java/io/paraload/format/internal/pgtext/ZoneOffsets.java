package io.paraload.format.internal.pgtext;

import io.paraload.format.ColumnType;
import io.paraload.format.TypeKind;
import io.paraload.format.internal.value.TimeConverter;
import io.paraload.format.internal.value.TimestampConverter;
import java.nio.ByteBuffer;

/**
 * The offset of the session's time zone at a local time. The server is asked, since its rules may be newer or older than
 * the JDK's: about both ends of a day, and on a day when they differ, about both ends of a quarter of an hour.
 */
final class ZoneOffsets {
    static final int CHANGING = Integer.MIN_VALUE;

    private static final ColumnType TYPE = new ColumnType(TypeKind.TIMESTAMPTZ, 0, 6);
    private static final int QUARTER_SECONDS = 900;

    /** 179 years of days, in a table that is made only if a value lacks a zone. */
    private static final int SLOTS = 1 << 16;

    private final ServerAnswers server;

    /** The day in the high half, and in the low half its offset plus a bias, which keeps a used slot from being 0. */
    private long[] byDay = new long[0];

    ZoneOffsets(ServerAnswers server) {
        this.server = server;
    }

    /** In seconds, or {@link #CHANGING}. */
    int at(int day, int second) {
        if (byDay.length == 0) {
            byDay = new long[SLOTS];
        }
        long midnight = (long) day * TimestampConverter.SECONDS_PER_DAY;
        int slot = day & (SLOTS - 1);
        if (byDay[slot] == 0 || (int) (byDay[slot] >> 32) != day) {
            byDay[slot] = (long) day << 32
                    | Integer.toUnsignedLong(
                            during(midnight, TimestampConverter.SECONDS_PER_DAY) + TimestampConverter.SECONDS_PER_DAY);
        }
        int offset = (int) byDay[slot] - TimestampConverter.SECONDS_PER_DAY;
        boolean sameDay = second < TimestampConverter.SECONDS_PER_DAY;
        return offset != CHANGING || !sameDay
                ? offset
                : during(midnight + second - second % QUARTER_SECONDS, QUARTER_SECONDS);
    }

    private int during(long firstSecond, int secondCount) {
        int first = ask(firstSecond);
        return first == ask(firstSecond + secondCount - 1) ? first : CHANGING;
    }

    private int ask(long localSecond) {
        ByteBuffer sent = server.ask(
                TYPE, TimestampConverter.EPOCH.plusSeconds(localSecond).toString());
        return sent == null ? CHANGING : (int) (localSecond - sent.getLong() / TimeConverter.MICROS_PER_SECOND);
    }
}
