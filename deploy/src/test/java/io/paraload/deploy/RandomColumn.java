package io.paraload.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.time.LocalDate;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** A column of a random type, and random values for it, as a DAT file and as PostgreSQL spell them. */
record RandomColumn(String type, Supplier<String> values, UnaryOperator<String> postgresSpelling) {
    static final int KIND_COUNT = 21;
    private static final String CHARACTERS = "abcXYZ 019,\"\\'\n\r\t表ソ東京あア";

    static RandomColumn of(int kind, Random random) {
        int length = 1 + random.nextInt(random.nextBoolean() ? 12 : 200);
        int digits = 1 + random.nextInt(38);
        int scale = random.nextInt(digits + 1);
        int precision = random.nextInt(7);
        Supplier<String> date =
                () -> LocalDate.of(1, 1, 2).plusDays(random.nextInt(3_652_000)).toString();
        Supplier<String> time =
                () -> DateTimeFormatter.ISO_LOCAL_TIME.format(LocalTime.ofSecondOfDay(random.nextInt(86_400)));
        Supplier<String> stamp =
                () -> date.get() + " " + time.get() + (precision > 0 ? "." + digits(random, precision) : "");
        return switch (kind) {
            case 0 -> same("SMALLINT", () -> "" + (short) random.nextInt());
            case 1 -> same("INTEGER", () -> "" + (random.nextInt() >> random.nextInt(32)));
            case 2 -> same("BIGINT", () -> "" + (random.nextLong() >> random.nextInt(64)));
            case 3 ->
                same(
                        "DECIMAL(" + digits + "," + scale + ")",
                        () -> sign(random) + "0" + digits(random, random.nextInt(digits - scale + 1)) + "."
                                + digits(random, random.nextInt(scale + 1)));
            case 4 -> same("SMALLFLT", () -> sign(random) + random.nextFloat() * 10 + "");
            case 5 -> same("FLOAT", () -> sign(random) + "1." + digits(random, 20) + "E" + (random.nextInt(600) - 300));
            case 6 -> same("CHAR(" + length + ")", () -> text(random, length));
            case 7 -> same("VARCHAR(" + length + ")", () -> text(random, length));
            case 8 -> same("MCHAR(" + length + ")", () -> text(random, length));
            case 9 -> same("MVARCHAR(" + length + ")", () -> text(random, length));
            case 10 -> same("NCHAR(" + length + ")", () -> "表".repeat(1 + random.nextInt(length)));
            case 11 -> same("TEXT", () -> text(random, random.nextInt(20) == 0 ? 9000 : 150));
            case 12 -> same("DATE", date);
            case 13 -> same("TIME", time);
            case 14 -> same("TIMESTAMP(" + precision + ")", stamp);
            case 15 ->
                same(
                        "TIMESTAMPTZ(" + precision + ")",
                        () -> stamp.get() + List.of("Z", "+09", "-03:30").get(random.nextInt(3)));
            case 16 ->
                same("BOOLEAN", () -> List.of("t", "FALSE", "1", "no", "on").get(random.nextInt(5)));
            case 17 -> same("UUID", () -> new UUID(random.nextLong(), random.nextLong()).toString());
            case 18 ->
                new RandomColumn(
                        "INTERVAL YEAR TO DAY",
                        () -> sign(random) + digits(random, 4) + "0" + digits(random, 3),
                        value -> value.replaceFirst("(-?)(\\d{4})(..)(..)", "$1$2 years $1$3 months $1$4 days"));
            case 19 ->
                new RandomColumn(
                        "INTERVAL HOUR TO SECOND",
                        () -> sign(random) + time.get().replace(":", ""),
                        value -> value.replaceFirst("(\\d\\d)(..)(..)", "$1:$2:$3"));
            default ->
                new RandomColumn(
                        "BINARY(" + length + ")",
                        () -> text(random, length).replaceAll("[^\\p{ASCII}]", "\0"),
                        value -> "\\x" + HexFormat.of().formatHex(value.getBytes(UTF_8)));
        };
    }

    private static RandomColumn same(String type, Supplier<String> values) {
        return new RandomColumn(type, values, value -> value);
    }

    private static String sign(Random random) {
        return random.nextBoolean() ? "-" : "";
    }

    /** With many zeros, since groups of them are a case of their own in a numeric. */
    private static String digits(Random random, int count) {
        return random.ints(count, -9, 10)
                .mapToObj(digit -> "" + Math.max(0, digit))
                .collect(joining());
    }

    /** Not empty, and at most that many bytes in any encoding. */
    private static String text(Random random, int maxBytes) {
        StringBuilder text = new StringBuilder("a");
        int room = random.nextInt(maxBytes);
        while (room > 0) {
            char next = CHARACTERS.charAt(random.nextInt(CHARACTERS.length()));
            room -= next < 0x80 ? 1 : 3;
            text.append(room < 0 ? 'z' : next);
        }
        return text.toString();
    }
}
