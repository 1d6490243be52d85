package io.paraload.worker.testing;

import static io.paraload.worker.testing.TestServer.server;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.paraload.format.Column;
import io.paraload.format.ColumnType;
import io.paraload.format.CsvFormat;
import io.paraload.format.CsvRowDecoder;
import io.paraload.format.DatDialect;
import io.paraload.format.RowDecoder;
import io.paraload.format.TextEncoding;
import io.paraload.format.TypeKind;
import io.paraload.worker.internal.session.ServerValueParser;
import io.paraload.worker.store.Row;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Columns, and rows for them as lines of CSV, which the worker and the server can each read for themselves. */
public record SampleTable(List<Column> columns) {
    private record Kind(ColumnType type, Function<Random, String> value) {}

    private static final List<Kind> KINDS = List.of(
            new Kind(ColumnType.of(TypeKind.BOOLEAN), random -> "" + random.nextBoolean()),
            new Kind(ColumnType.of(TypeKind.BIGINT), random -> "" + (random.nextLong() >> random.nextInt(64))),
            new Kind(new ColumnType(TypeKind.CHAR, 30, 0), random -> text(random, "abc ", random.nextInt(31))),
            new Kind(ColumnType.of(TypeKind.SMALLINT), random -> "" + (short) random.nextInt()),
            new Kind(new ColumnType(TypeKind.DECIMAL, 38, 9), random -> decimal(random, 120, 9)),
            new Kind(ColumnType.of(TypeKind.SMALLFLT), random -> "" + (float) random.nextGaussian()),
            new Kind(ColumnType.of(TypeKind.TEXT), random -> text(random, "ab,\"\\\n\té日", random.nextInt(120))),
            new Kind(ColumnType.of(TypeKind.FLOAT), random -> "" + random.nextGaussian() * 1e9),
            new Kind(ColumnType.of(TypeKind.UUID), random -> "" + new UUID(random.nextLong(), random.nextLong())),
            new Kind(ColumnType.of(TypeKind.DATE), SampleTable::date),
            new Kind(
                    new ColumnType(TypeKind.DECIMAL, 7, 2),
                    random -> random.nextInt(20) == 0 ? "NaN" : decimal(random, 23, 2)),
            new Kind(
                    new ColumnType(TypeKind.TIMESTAMP, 0, 6),
                    random -> date(random) + " 23:59:58." + random.nextInt(1_000_000)),
            new Kind(
                    ColumnType.of(TypeKind.BINARY),
                    random -> "\\x"
                            + text(random, "0189af", 2 * random.nextInt(9)).replace("\"", "")));

    /** A key {@code k}, and a column of each size and alignment. */
    public static final SampleTable WIDE =
            withKey(KINDS.stream().map(Kind::type).toArray(ColumnType[]::new));

    /** An integer {@code k}, then {@code c1}, {@code c2} and so on. */
    public static SampleTable withKey(ColumnType... types) {
        List<Column> columns = new ArrayList<>(List.of(new Column("k", ColumnType.of(TypeKind.INTEGER), true, null)));
        for (ColumnType type : types) {
            columns.add(new Column("c" + columns.size(), type, false, null));
        }
        return new SampleTable(columns);
    }

    /** For {@link #WIDE}, with keys from 0. Every other row has no null, so that tuples come with and without a bitmap. */
    public static List<String> wideLines(long seed, int count) {
        Random random = new Random(seed);
        return IntStream.range(0, count)
                .mapToObj(key -> key + ","
                        + KINDS.stream()
                                .map(kind -> key % 2 == 1 && random.nextInt(4) == 0
                                        ? ""
                                        : kind.value().apply(random))
                                .collect(joining(",")))
                .toList();
    }

    /** In quotes. */
    public static String text(Random random, String alphabet, int length) {
        return random.ints(length, 0, alphabet.length())
                .mapToObj(index -> alphabet.substring(index, index + 1).replace("\"", "\"\""))
                .collect(joining("", "\"", "\""));
    }

    private static String decimal(Random random, int maxBits, int scale) {
        BigDecimal size = new BigDecimal(new BigInteger(random.nextInt(maxBits + 1), random), scale);
        return (random.nextBoolean() ? size : size.negate()).toPlainString();
    }

    private static String date(Random random) {
        return LocalDate.ofEpochDay(random.nextInt(-100_000, 100_000)).toString();
    }

    /** As CREATE TABLE takes them. */
    public String definitions() {
        return columns.stream()
                .map(column ->
                        column.name() + " " + column.type().postgresType() + (column.notNull() ? " not null" : ""))
                .collect(joining(", "));
    }

    /** With {@code asText}, a row holds its values as the server is to parse them. */
    public Function<String, Row> reader(boolean asText) {
        CsvFormat format = new CsvFormat(
                DatDialect.extended(TextEncoding.UTF_8, ','),
                columns.stream().map(column -> CsvFormat.Field.PLAIN).toList(),
                "",
                false);
        RowDecoder decoder = new CsvRowDecoder(
                format, columns, new ServerValueParser(server().dataSource()::getConnection, "UTC"), asText);
        return line -> {
            byte[] bytes = line.getBytes(UTF_8);
            return out -> decoder.decode(bytes, 0, bytes.length, out);
        };
    }
}
