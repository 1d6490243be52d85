package io.paraload.cli.load;

import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.input.DateOrders;
import io.paraload.coordinator.input.Encodings;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.format.DateOrder;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code --input}. Each overrides what would be detected. */
final class CsvArguments {
    @Option(
            names = "--input",
            arity = "1..*",
            paramLabel = "FILE",
            description = "CSV files, optionally compressed, instead of a control file; - is standard input.")
    private List<Path> files = new ArrayList<>();

    @Option(names = "--header", description = "The first row is a header.")
    private boolean header;

    @Option(names = "--no-header", description = "The first row is data.")
    private boolean noHeader;

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            description = "The input encoding, such as UTF-8, UTF-16, Shift_JIS, EUC-JP or windows-1252.")
    private @Nullable String encoding;

    @Option(
            names = "--null",
            paramLabel = "TEXT",
            description = "The unquoted field value that means null. Default: an empty field.")
    private @Nullable String nullText;

    @Option(
            names = "--date-format",
            paramLabel = "PATTERN",
            description = "The order of day, month and year, such as dd/MM/yyyy or MDY.")
    private @Nullable String dateFormat;

    @Option(names = "--decimal", paramLabel = ".|,", description = "The decimal mark.")
    private @Nullable String decimalMark;

    @Option(
            names = "--timezone",
            paramLabel = "ZONE",
            description = "The time zone for times without one, such as Asia/Tokyo or +09:00. Default: the server's.")
    private @Nullable String timeZone;

    @Option(
            names = "--columns",
            paramLabel = "A,-,B",
            description = "The column of each field, with - for a field that is not loaded.")
    private @Nullable String columns;

    private static final Pattern OFFSET = Pattern.compile("(?i)(UTC|GMT)?([+-])(\\d\\d?)(?::?(\\d\\d))?");

    List<Path> files() {
        return files;
    }

    /** In {@code --input a.csv sales}, the last word is the table. */
    Optional<String> giveUpLastWord() {
        return files.size() < 2
                ? Optional.empty()
                : Optional.of(files.remove(files.size() - 1).toString());
    }

    /** Null without {@code --input}. */
    @Nullable
    CsvOptions read(@Nullable Character separator, List<String> mistakes) {
        if (files.isEmpty()) {
            if (header
                    || noHeader
                    || Stream.of(encoding, nullText, dateFormat, decimalMark, timeZone, columns)
                            .anyMatch(Objects::nonNull)) {
                mistakes.add(
                        "--header, --no-header, --encoding, --null, --date-format, --decimal, --timezone and --columns are for --input, and not for a control file");
            }
            return null;
        }
        if (Collections.frequency(files, InputSpec.STANDARD_INPUT) > 1) {
            mistakes.add("--input - can be given only once");
        }
        if (header && noHeader) {
            mistakes.add("give --header or --no-header, and not both");
        }
        Charset charset = encoding == null ? null : Encodings.named(encoding).orElse(null);
        if (encoding != null && charset == null) {
            mistakes.add("--encoding does not recognize '" + encoding
                    + "'; it takes names such as UTF-8, UTF-16, Shift_JIS, EUC-JP and windows-1252");
        }
        DateOrder order = dateFormat == null
                ? DateOrder.UNKNOWN
                : DateOrders.ofPattern(dateFormat).orElse(DateOrder.UNKNOWN);
        if (dateFormat != null && order == DateOrder.UNKNOWN) {
            mistakes.add("--date-format takes a pattern with a day, a month and a year, such as dd/MM/yyyy or MDY");
        }
        if (decimalMark != null && !decimalMark.matches("[.,]")) {
            mistakes.add("--decimal takes . or ,");
        }
        if (nullText != null
                && (nullText.matches("(?s).*[\"\r\n].*") || (separator != null && nullText.indexOf(separator) >= 0))) {
            mistakes.add("--null takes a text without a quote, a line end or the separator");
        }
        List<String> names = columns == null
                ? List.of()
                : Stream.of(columns.split(",", -1)).map(String::strip).toList();
        if (names.contains("")) {
            mistakes.add("--columns has an empty name; write - for a field that is not loaded");
        }
        return new CsvOptions(
                header == noHeader ? null : header,
                charset,
                separator,
                Objects.requireNonNullElse(nullText, ""),
                order,
                decimalMark == null || decimalMark.isEmpty() ? null : decimalMark.charAt(0),
                timeZone == null ? "" : zoneForServer(timeZone, mistakes),
                names);
    }

    /** The server would read +09:00 as POSIX does, nine hours west. */
    private static String zoneForServer(String zone, List<String> mistakes) {
        Matcher offset = OFFSET.matcher(zone);
        if (!offset.matches()) {
            return zone;
        }
        if (offset.group(1) != null) {
            mistakes.add(
                    "--timezone " + zone
                            + " is ambiguous: it can mean west or east of Greenwich; write +09:00 for east, or -05:00 for west");
        }
        String size = (offset.group(3).length() == 1 ? "0" : "") + offset.group(3) + ":"
                + Objects.requireNonNullElse(offset.group(4), "00");
        return "<" + offset.group(2) + size.replace(":", "") + ">"
                + (offset.group(2).equals("+") ? "-" : "+") + size;
    }
}
