package io.paraload.cli.internal;

import io.paraload.api.Format;
import io.paraload.api.Loader;
import io.paraload.api.internal.LoadSettings;
import io.paraload.api.internal.SyntaxRules;
import io.paraload.coordinator.input.Encodings;
import io.paraload.format.internal.textfile.FileFormat;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say how a text file is written. Each overrides what would be detected. */
public final class DialectOptions {
    @Option(
            names = "--format",
            paramLabel = "NAME",
            description = "csv, text (PostgreSQL's COPY text), mysql (INTO OUTFILE) or jsonl (JSON Lines).")
    private @Nullable String format;

    @Option(
            names = "--quote",
            paramLabel = "C|none",
            description = "The quote character, or none if quotes are only text.")
    private @Nullable String quote;

    @Option(
            names = "--escape",
            paramLabel = "C",
            description = "The character before a quote that is text. Default: such a quote is doubled.")
    private @Nullable String escape;

    @Option(names = "--comment", paramLabel = "C", description = "Skip the lines that begin with this character.")
    private @Nullable String comment;

    @Option(names = "--skip-space", description = "A space after a separator belongs to the separator.")
    private boolean skipSpace;

    @Option(names = "--keep-space", description = "A space after a separator belongs to the value.")
    private boolean keepSpace;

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
            description = "The unquoted field value that means null; may be repeated. Default: an empty field.")
    private List<String> nullWords = new ArrayList<>();

    @Option(
            names = "--date-format",
            paramLabel = "PATTERN",
            description =
                    "The order of day, month and year, such as dd/MM/yyyy or MDY; or epoch, epoch-millis or excel for dates written as numbers.")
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

    @Option(
            names = "--set",
            paramLabel = "COLUMN=VALUE",
            description = "Give a column this value in every row; may be repeated.")
    private List<String> constants = new ArrayList<>();

    @Option(
            names = "--file-column",
            paramLabel = "COLUMN",
            description = "Store the name of each row's file in this column.")
    private @Nullable String fileColumn;

    public DialectOptions() {}

    /** For a load whose control file says all this. */
    public void refuseAll(List<String> mistakes) {
        if (header
                || noHeader
                || !nullWords.isEmpty()
                || Stream.of(encoding, dateFormat, decimalMark, timeZone, columns)
                        .anyMatch(Objects::nonNull)) {
            mistakes.add(
                    "--header, --no-header, --encoding, --null, --date-format, --decimal, --timezone and --columns are for --input, and not for a control file");
        }
        if (!constants.isEmpty() || fileColumn != null) {
            mistakes.add("--set and --file-column are for --input, and not for a control file");
        }
        if (skipSpace || keepSpace || Stream.of(format, quote, escape, comment).anyMatch(Objects::nonNull)) {
            mistakes.add(
                    "--format, --quote, --escape, --comment, --skip-space and --keep-space are for --input, and not for a control file");
        }
    }

    public void applyTo(Loader.Builder load, List<String> mistakes) {
        if (header && noHeader) {
            mistakes.add("give --header or --no-header, and not both");
        } else if (header || noHeader) {
            load.header(header);
        }
        if (encoding != null) {
            Encodings.named(encoding)
                    .ifPresentOrElse(
                            load::encoding,
                            () -> mistakes.add("--encoding does not recognize '" + encoding
                                    + "'; it takes names such as UTF-8, UTF-16, Shift_JIS, EUC-JP and windows-1252"));
        }
        if (decimalMark != null && decimalMark.length() != 1) {
            mistakes.add(LoadSettings.DECIMAL_MARK_RULE);
        } else if (decimalMark != null) {
            load.decimalMark(decimalMark.charAt(0));
        }
        applySyntax(load, mistakes);
        applySupplied(load, mistakes);
        load.nullTexts(nullWords.toArray(String[]::new));
        if (dateFormat != null) {
            load.dateFormat(dateFormat);
        }
        if (timeZone != null) {
            load.timeZone(timeZone);
        }
        if (columns != null) {
            load.columns(Stream.of(columns.split(",", -1)).map(String::strip).toArray(String[]::new));
        }
    }

    private void applySupplied(Loader.Builder load, List<String> mistakes) {
        Set<String> named = new HashSet<>();
        for (String constant : constants) {
            String[] sides = constant.split("=", 2);
            if (sides.length < 2 || sides[0].isBlank()) {
                mistakes.add("--set takes COLUMN=VALUE, as in --set region=east");
            } else if (!named.add(sides[0])) {
                mistakes.add("--set names " + sides[0] + " twice");
            } else {
                load.set(sides[0], sides[1]);
            }
        }
        if (fileColumn != null && fileColumn.isBlank()) {
            mistakes.add("--file-column takes the name of a column");
        } else if (fileColumn != null) {
            load.fileColumn(fileColumn);
        }
    }

    private void applySyntax(Loader.Builder load, List<String> mistakes) {
        if (format != null) {
            FileFormat.named(format.replaceFirst("(?i)^ndjson$", "jsonl"))
                    .ifPresentOrElse(
                            named -> load.format(Format.valueOf(named.name())),
                            () -> mistakes.add("--format takes csv, text, mysql or jsonl, not '" + format + "'"
                                    + ("parquet".equalsIgnoreCase(format)
                                            ? "; Parquet is recognized without it"
                                            : "")));
        }
        if ("none".equalsIgnoreCase(quote)) {
            load.noQuote();
        } else {
            applyCharacter("--quote", quote, load::quote, mistakes);
        }
        applyCharacter("--escape", escape, load::escape, mistakes);
        applyCharacter("--comment", comment, load::comment, mistakes);
        if (skipSpace && keepSpace) {
            mistakes.add("give --skip-space or --keep-space, and not both");
        } else if (skipSpace || keepSpace) {
            load.skipSpace(skipSpace);
        }
    }

    private static void applyCharacter(
            String option, @Nullable String value, Consumer<Character> setter, List<String> mistakes) {
        if (value != null && value.length() != 1) {
            mistakes.add(SyntaxRules.characterRule(option));
        } else if (value != null) {
            setter.accept(value.charAt(0));
        }
    }
}
