package io.paraload.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.value.TimeConverter;
import io.paraload.format.internal.value.TimestampConverter;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.UUID;

/** Keeps the last value that it was given, as a DAT field spells it, in UTF-8. It allocates, and is not for a load's rows. */
public final class Speller implements RowWriter {

    private final ColumnType type;
    private byte[] text = new byte[0];
    private boolean isNull;

    public Speller(ColumnType type) {
        this.type = type;
    }

    public byte[] text() {
        return text;
    }

    public boolean isNull() {
        return isNull;
    }

    private void keep(Object value) {
        text = value.toString().getBytes(UTF_8);
        isNull = false;
    }

    @Override
    public void writeNull() {
        keep("");
        isNull = true;
    }

    @Override
    public void writeBoolean(boolean value) {
        keep(value);
    }

    @Override
    public void writeInt16(short value) {
        keep(value);
    }

    @Override
    public void writeInt32(int value) {
        keep(
                type.kind() == TypeKind.DATE
                        ? TimestampConverter.EPOCH.toLocalDate().plusDays(value)
                        : value);
    }

    @Override
    public void writeInt64(long value) {
        if (type.kind() == TypeKind.BIGINT) {
            keep(value);
            return;
        }
        LocalDateTime moment =
                TimestampConverter.EPOCH.plusSeconds(Math.floorDiv(value, TimeConverter.MICROS_PER_SECOND));
        String time = DateTimeFormatter.ISO_LOCAL_TIME.format(moment);
        String fraction =
                Long.toString(TimeConverter.MICROS_PER_SECOND + Math.floorMod(value, TimeConverter.MICROS_PER_SECOND));
        keep(
                type.kind() == TypeKind.TIME
                        ? (moment.getDayOfMonth() == 1 ? time : "24:00:00")
                        : moment.toLocalDate() + " " + time
                                + (type.scale() == 0 ? "" : "." + fraction.substring(1, 1 + type.scale()))
                                + (type.kind() == TypeKind.TIMESTAMPTZ ? "Z" : ""));
    }

    @Override
    public void writeFloat32(float value) {
        keep(value);
    }

    @Override
    public void writeFloat64(double value) {
        keep(value);
    }

    @Override
    public void writeDecimal(Decimal value) {
        keep(value.isFinite() ? value.toBigDecimal().toPlainString() : "NaN");
    }

    /** One that HiRDB's type could not hold is spelled so that no load takes it. */
    @Override
    public void writeInterval(int months, int days, long micros) {
        long seconds = Math.abs(micros) / TimeConverter.MICROS_PER_SECOND;
        boolean yearToDay = type.kind() == TypeKind.INTERVAL_YEAR_TO_DAY;
        boolean fits = yearToDay
                ? micros == 0 && Math.abs(days) < 100 && (long) months * days >= 0
                : months == 0 && days == 0 && micros % TimeConverter.MICROS_PER_SECOND == 0;
        long number = yearToDay
                ? Math.abs(months) / 12 * 10_000L + Math.abs(months) % 12 * 100L + Math.abs(days)
                : seconds / 3600 * 10_000 + seconds / 60 % 60 * 100 + seconds % 60;
        String digits = Long.toString(number);
        keep(
                !fits
                        ? months + " months " + days + " days " + seconds + " seconds"
                        : (months < 0 || days < 0 || micros < 0 ? "-" : "")
                                + "0".repeat(Math.max(0, (yearToDay ? 8 : 6) - digits.length()))
                                + digits);
    }

    @Override
    public void writeUuid(long high, long low) {
        keep(new UUID(high, low));
    }

    @Override
    public void writeBytes(byte[] bytes, int offset, int length) {
        text = Arrays.copyOfRange(bytes, offset, offset + length);
        isNull = false;
    }

    /** Without its padding. */
    @Override
    public void writePadded(byte[] bytes, int offset, int length, int blankCount) {
        writeBytes(bytes, offset, Bytes.withoutTrailing(bytes, offset, offset + length, (byte) ' ') - offset);
    }
}
