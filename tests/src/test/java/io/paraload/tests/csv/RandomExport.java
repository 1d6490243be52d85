package io.paraload.tests.csv;

import static java.util.stream.Collectors.joining;

import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A {@link RandomTable} as some program in some country would write it. */
final class RandomExport {
    enum Dialect {
        QUOTED_WHERE_NEEDED,
        TEXT_QUOTED,
        ALL_QUOTED,
        SINGLE_QUOTED,
        ESCAPED_QUOTES,
        UNQUOTED,
        COPY_TEXT,
        MYSQL,
        MYSQL_ENCLOSED,
        JSON_LINES
    }

    enum Header {
        NONE,
        NAMES,
        OTHER_NAMES,
        NAMES_UNDER_COMMENTS,
        NAMES_REPEATED
    }

    private record Country(char decimalMark, String groupMark, String dates) {}

    private static final Country NOWHERE = new Country('.', "", "uuuu-MM-dd");
    private static final List<Country> COUNTRIES = List.of(
            NOWHERE,
            new Country('.', ",", "M/d/uuuu"),
            new Country('.', ",", "dd/MM/uuuu"),
            new Country('.', ",", "uuuu/M/d"),
            new Country('.', "'", "dd.MM.uuuu"),
            new Country(',', ".", "dd.MM.uuuu"),
            new Country(',', " ", "dd/MM/uuuu"),
            new Country(',', " ", "uuuu.MM.dd."));

    final RandomTable table;
    final Dialect dialect;
    final Header header;
    final char separator;
    final String text;
    /** The row that begins at each line. */
    final Map<Long, Object[]> rowsByLine = new TreeMap<>();

    private final String encoding;
    private final Country country;
    private final boolean grouped;
    private final boolean spaced;
    private final String nullText;
    private final String lineEnd;

    RandomExport(RandomTable table, Random random) {
        this.table = table;
        this.dialect = RandomTable.pick(random, List.of(Dialect.values()));
        boolean ofServer = dialect.compareTo(Dialect.COPY_TEXT) >= 0;
        this.header = dialect == Dialect.JSON_LINES ? Header.NONE : RandomTable.pick(random, List.of(Header.values()));
        this.encoding = RandomTable.pick(random, table.language.encodings());
        this.country = ofServer || random.nextBoolean() ? NOWHERE : RandomTable.pick(random, COUNTRIES);
        this.separator =
                dialect == Dialect.UNQUOTED || (ofServer && dialect != Dialect.MYSQL_ENCLOSED && random.nextInt(4) > 0)
                        ? '\t'
                        : RandomTable.pick(
                                random,
                                country.decimalMark() == ','
                                        ? List.of(';', ';', '\t', '|', ',')
                                        : List.of(',', ',', '\t', '|', ';'));
        this.grouped = random.nextBoolean();
        this.spaced = !ofServer && separator != '\t' && random.nextInt(6) == 0;
        this.nullText = ofServer || random.nextInt(6) == 0 ? "\\N" : "";
        this.lineEnd = ofServer || random.nextBoolean() ? "\n" : "\r\n";
        if (dialect == Dialect.UNQUOTED) {
            table.rows.forEach(row ->
                    Arrays.setAll(row, i -> row[i] instanceof String value ? value.replaceAll("[\t\n]", " ") : row[i]));
        }
        this.text = write();
    }

    byte[] bytes() {
        return text.getBytes(Charset.forName(encoding));
    }

    private String write() {
        StringBuilder file = new StringBuilder(
                header == Header.NAMES_UNDER_COMMENTS ? "# -----" + lineEnd + "# Export, second try" + lineEnd : "");
        long line = 1 + file.chars().filter(unit -> unit == '\n').count();
        for (int i = 0; i < table.rows.size(); i++) {
            if (header != Header.NONE && (i == 0 || (header == Header.NAMES_REPEATED && i == table.rows.size() / 2))) {
                file.append(record(table.fields.stream()
                        .map(field -> header == Header.OTHER_NAMES ? field.otherName() : field.name())
                        .toArray()));
                line++;
            }
            String record = dialect == Dialect.JSON_LINES ? object(table.rows.get(i)) : record(table.rows.get(i));
            rowsByLine.put(line, table.rows.get(i));
            line += record.chars().filter(unit -> unit == '\n').count();
            file.append(record);
        }
        return file.toString();
    }

    private String record(Object[] values) {
        return Stream.of(values)
                .map(value -> value == null ? nullText : field(spell(value), !(value instanceof Number)))
                .collect(joining(separator + (spaced ? " " : ""), "", lineEnd));
    }

    private String field(String value, boolean isText) {
        boolean needsQuotes = value.indexOf(separator) >= 0 || value.contains("\n");
        return switch (dialect) {
            case QUOTED_WHERE_NEEDED, TEXT_QUOTED, ALL_QUOTED ->
                needsQuotes
                                || value.contains("\"")
                                || dialect == Dialect.ALL_QUOTED
                                || (isText && dialect == Dialect.TEXT_QUOTED)
                        ? '"' + value.replace("\"", "\"\"") + '"'
                        : value;
            case SINGLE_QUOTED -> needsQuotes || isText ? "'" + value.replace("'", "''") + "'" : value;
            case ESCAPED_QUOTES -> needsQuotes || value.contains("\"") ? '"' + escaped(value, "\"") + '"' : value;
            case UNQUOTED, JSON_LINES -> value;
            case COPY_TEXT ->
                escaped(value, separator == '\t' ? "" : "" + separator)
                        .replace("\t", "\\t")
                        .replace("\n", "\\n");
            case MYSQL -> escaped(value, separator + "\n");
            case MYSQL_ENCLOSED -> isText ? '"' + escaped(value, "\"\n") + '"' : escaped(value, "" + separator);
        };
    }

    private static String escaped(String value, String special) {
        StringBuilder escaped = new StringBuilder();
        value.chars()
                .forEach(unit -> escaped.append(unit == '\\' || special.indexOf(unit) >= 0 ? "\\" : "")
                        .append((char) unit));
        return escaped.toString();
    }

    private String object(Object[] values) {
        return IntStream.range(0, values.length)
                .filter(i -> values[i] != null || grouped)
                .mapToObj(i -> '"' + table.fields.get(i).name() + "\": "
                        + (values[i] == null || values[i] instanceof Boolean || values[i] instanceof Number
                                ? String.valueOf(values[i])
                                : '"'
                                        + escaped(
                                                        values[i] instanceof RandomTable.Bad
                                                                ? "oops"
                                                                : spell(values[i]),
                                                        "\"")
                                                .replace("\t", "\\t")
                                                .replace("\n", "\\n")
                                        + '"'))
                .collect(joining(", ", "{", "}\n"));
    }

    private String spell(Object value) {
        if (value instanceof RandomTable.Bad bad) {
            return !bad.hasOtherMark() ? "oops" : country.decimalMark() == '.' ? "1,8" : "1.8";
        }
        if (value instanceof Number) {
            String[] parts = new BigDecimal(value.toString()).toPlainString().split("\\.", -1);
            return (grouped ? parts[0].replaceAll("(?<=\\d)(?=(\\d{3})+$)", country.groupMark()) : parts[0])
                    + (parts.length > 1 ? country.decimalMark() + parts[1] : "");
        }
        if (value instanceof TemporalAccessor moment) {
            return DateTimeFormatter.ofPattern(country.dates() + (value instanceof LocalDateTime ? " HH:mm:ss" : ""))
                    .format(moment);
        }
        return value.toString();
    }

    /**
     * Whether a more usual writer makes the very same file out of other values: one of plain CSV, or COPY. Nothing could
     * tell the two apart, and by the rule of detection the usual one is meant.
     */
    boolean hasUsualTwin() {
        boolean hasNullMark = text.contains("\\N");
        boolean hasSyntaxEscape = Pattern.compile("(?<!\\\\)(\\\\\\\\)*\\\\[\"\n" + separator + "]")
                .matcher(text)
                .find();
        boolean hidesEscapes =
                switch (dialect) {
                    case COPY_TEXT, MYSQL ->
                        separator != '\t'
                                && separator != '|'
                                && !hasNullMark
                                && !hasSyntaxEscape
                                && text.contains("\\");
                    case MYSQL_ENCLOSED ->
                        table.evidence == RandomTable.Evidence.AFTER_SAMPLE && !hasNullMark && !hasSyntaxEscape;
                    default -> false;
                };
        boolean hidesThousands = grouped
                && country.groupMark().equals(".")
                && separator != ';'
                && Pattern.compile("\\d\\.\\d{3}(?!\\d)").matcher(text).find()
                && !Pattern.compile("\\d,\\d|\\.\\d{3}\\.\\d{3}")
                        .matcher(separator == ',' ? text.replaceAll("(?m)(^|,)[^\"',\n]*(?=,|$)", "") : text)
                        .find();
        boolean hidesSpace = spaced && text.split(Pattern.quote(separator + " "), -1).length < 3;
        boolean hidesQuotes = dialect == Dialect.SINGLE_QUOTED && text.split("'", -1).length < 4;
        boolean passesForCopyText = dialect.compareTo(Dialect.COPY_TEXT) < 0
                && separator == '\t'
                && hasNullMark
                && Pattern.compile("\\\\[nrt]").matcher(text).find()
                && !Pattern.compile(":\\\\|\\\\[^Nnrt]").matcher(text).find();
        return passesForCopyText || hidesEscapes || hidesThousands || hidesSpace || hidesQuotes;
    }

    /** Whether its dates have the day or the month first, and none shows which. Such a file must be refused. */
    boolean hidesDateOrder() {
        List<TemporalAccessor> dates = table.rows.stream()
                .flatMap(Stream::of)
                .filter(TemporalAccessor.class::isInstance)
                .map(TemporalAccessor.class::cast)
                .toList();
        return !country.dates().startsWith("u")
                && !dates.isEmpty()
                && dates.stream().allMatch(date -> date.get(ChronoField.DAY_OF_MONTH) <= 12);
    }

    @Override
    public String toString() {
        return List.of(
                        dialect,
                        header,
                        "'" + separator + "'",
                        spaced ? "spaced" : "",
                        country,
                        encoding,
                        table.evidence,
                        table.rows.size() + " rows",
                        table.fields.stream().map(RandomTable.Field::name).toList())
                .toString();
    }
}
