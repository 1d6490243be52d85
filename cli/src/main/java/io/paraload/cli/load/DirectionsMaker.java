package io.paraload.cli.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.paraload.cli.Refusal;
import io.paraload.cli.UserText;
import io.paraload.cli.internal.control.ControlFile;
import io.paraload.cli.internal.control.FieldFileParser;
import io.paraload.cli.internal.control.OptionStatement;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.control.Directions;
import io.paraload.coordinator.control.FieldEntry;
import io.paraload.format.RecordFormat.Kind;
import io.paraload.format.TextEncoding;
import io.paraload.format.ValueRules;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.stream.Stream;

/** Brings the options, the control file and the -c or -v file together, and finds what in them cannot go together. */
final class DirectionsMaker {
    private static final int ROWS_PER_UNIT = 10_000;
    private static final int DEFAULT_JOB_UNITS = 100;
    private static final int MAX_FIELD_FILE_MEBIBYTES = 4;

    private final FormatOptions format;
    private final LoadOptions options;
    private final ControlFile control;
    private final OptionStatement statement;
    private final TextEncoding encoding;
    private final Kind kind;
    private final List<String> mistakes;

    DirectionsMaker(
            FormatOptions format,
            LoadOptions options,
            ControlFile control,
            TextEncoding encoding,
            List<String> mistakes) {
        this.format = format;
        this.options = options;
        this.control = control;
        this.statement = control.options();
        this.encoding = encoding;
        this.kind = format.kind();
        this.mistakes = mistakes;
    }

    static Directions forCsv(FormatOptions format, LoadOptions options) {
        return new Directions(
                Directions.Format.DAT,
                new Directions.Rows(
                        format.stops ? Directions.OnBadRow.STOP : Directions.OnBadRow.GO_ON,
                        !format.anyOrder,
                        false,
                        null,
                        false),
                Directions.Supplies.NONE,
                new Directions.Storage(0, 0, options.defersIndexes(), false, List.of()),
                new Directions.Course(null, false, null, format.progressRows(true), null),
                (format.stops ? " -e" : "") + (format.anyOrder ? " -x" : ""));
    }

    /** The text of the -c or -v file, or "". */
    static String fieldText(FormatOptions format, TextEncoding encoding) throws Refusal {
        Path file = format.structureFile != null ? format.structureFile : format.nullFile;
        return file == null
                ? ""
                : UserText.read(
                        file,
                        "the " + (format.structureFile != null ? "-c" : "-v") + " file",
                        encoding,
                        MAX_FIELD_FILE_MEBIBYTES);
    }

    static List<FieldEntry> entries(
            FormatOptions format,
            String text,
            TextEncoding encoding,
            String charset,
            String user,
            List<String> mistakes) {
        Path file = format.structureFile != null ? format.structureFile : format.nullFile;
        return file == null
                ? List.of()
                : new FieldFileParser(
                                file.toString(),
                                format.kind(),
                                encoding,
                                charset.isEmpty() ? encoding.charset() : Charset.forName(charset),
                                user)
                        .parse(text, mistakes);
    }

    Directions make(String user, LoadRequest.Checks checks) throws Refusal {
        checkFormat();
        checkCourse(checks);
        checkSupplies();
        String charset = statement.get("charset").toUpperCase(Locale.ROOT);
        String fieldText = fieldText(format, encoding);
        boolean warnsOfCuts =
                statement.get("cutdtmsg").equals("on") && !format.stops && (kind == Kind.DAT || !charset.isEmpty());
        ValueRules rules = new ValueRules(
                format.emptyStrings,
                format.clampsFloats,
                statement.get("spacelvl").matches("[13]"),
                statement.has("lengover"),
                statement.has("allspace") && kind == Kind.FIXED,
                statement.get("srcendian").equals("big"),
                charset,
                "d".equals(format.lobs),
                statement.has("lengover") || warnsOfCuts);
        ControlFile.Others others = control.others();
        Directions.OnBadRow onBadRow = statement.has("dataerr")
                ? Directions.OnBadRow.ROLL_BACK
                : format.stops ? Directions.OnBadRow.STOP : Directions.OnBadRow.GO_ON;
        Boolean xmlInFiles = format.xmlPlace != null
                ? Boolean.valueOf(format.xmlPlace.equals("f"))
                : format.xmlForm != null ? Boolean.valueOf(kind != Kind.BINARY) : null;
        return new Directions(
                new Directions.Format(
                        kind,
                        entries(format, fieldText, encoding, charset, user, mistakes),
                        format.unloadKind(),
                        others.array,
                        rules,
                        statement.get("null_string").equals("null"),
                        control.source().server()),
                new Directions.Rows(
                        onBadRow,
                        !format.anyOrder,
                        warnsOfCuts,
                        control.source().rdarea(),
                        statement.has("divermsg")),
                new Directions.Supplies(
                        others.lobDirectory,
                        others.lobColumns,
                        xmlInFiles,
                        statement.get("whitespace").equals("strip"),
                        statement.get("seq_range").matches("\\d+") ? Integer.parseInt(statement.get("seq_range")) : 0,
                        others.exit),
                new Directions.Storage(
                        statement.fillFactor("tblfree"),
                        statement.fillFactor("idxfree"),
                        options.defersIndexes(),
                        statement.get("nowait").equals("yes"),
                        others.indexes),
                course(),
                spelling(fieldText));
    }

    private Directions.Course course() {
        String[] job = (statement.get("job") + ",,").split(",", -1);
        long minutes = statement.has("exectime") ? Long.parseLong(statement.get("exectime")) : 0;
        return new Directions.Course(
                job[0].isEmpty()
                        ? null
                        : new Directions.Job(
                                job[0].toUpperCase(Locale.ROOT),
                                (long) ROWS_PER_UNIT
                                        * (job[1].isEmpty() ? DEFAULT_JOB_UNITS : Integer.parseInt(job[1]))),
                job[2].equals("clr"),
                minutes == 0 ? null : Duration.ofMinutes(minutes),
                format.progressRows(false),
                control.others().splitDirectory);
    }

    /** All that decides which rows are stored, and where. It is stored, so it must not change. */
    private String spelling(String fieldText) {
        String flags = (format.fixed ? "a" : "")
                + (format.binary ? "b" : "")
                + (format.stops ? "e" : "")
                + (format.anyOrder ? "x" : "")
                + (format.emptyStrings ? "z" : "")
                + (format.clampsFloats ? "F" : "")
                + (format.unloaded ? "W" : "")
                + (format.reorganized ? "U" : "");
        FieldEntry.Elements array = control.others().array;
        return (flags.isEmpty() ? "" : " -" + flags)
                + (fieldText.isEmpty()
                        ? ""
                        : " fields "
                                + UUID.nameUUIDFromBytes(fieldText.getBytes(UTF_8))
                                        .toString()
                                        .substring(0, 8))
                + (control.source().rdarea() == null
                        ? ""
                        : " into " + control.source().rdarea())
                + (array.equals(FieldEntry.Elements.UNSTATED) ? "" : " array " + array.form() + array.nullSet())
                + Stream.of("spacelvl", "null_string", "lengover", "srcendian", "allspace", "charset")
                        .filter(statement::has)
                        .map(name -> " " + name + "=" + statement.get(name))
                        .collect(joining());
    }

    private void checkFormat() {
        refuse("null_string", kind != Kind.DAT, "null_string is only for DAT input");
        refuse(
                "lengover",
                kind != Kind.DAT && !statement.has("charset"),
                "lengover is only for DAT input, and for UTF-16");
        refuse(
                "srcendian",
                kind == Kind.DAT,
                "KFPL25002-E srcendian is only for input that has binary numbers: -a, -b or -U");
        refuse("charset", encoding != TextEncoding.UTF_8, "charset is only for a cluster in UTF-8");
        refuse(
                "charset",
                kind != Kind.FIXED && !(kind == Kind.DAT && control.extdat() != null),
                "charset needs an extdat statement, or -a");
        if (control.extdat() != null && kind != Kind.DAT) {
            mistakes.add("an extdat statement does not go with -a, -b or -U");
        }
    }

    private void checkCourse(LoadRequest.Checks checks) {
        boolean job = !statement.get("job").matches("|,,clr");
        boolean nowait = statement.get("nowait").equals("yes");
        refuse(
                "dataerr",
                options.replaces(),
                "dataerr does not go with -d; --max-errors 0 does, and keeps the old rows if a row is bad");
        refuse("dataerr", options.logMode().equals("n"), "dataerr needs -l a or -l p");
        refuse("dataerr", job, "dataerr does not go with job");
        refuse("dataerr", control.source().errors().dataFile() != null, "dataerr does not go with errdata");
        refuse(
                "job",
                job
                        && (checks.dryRun()
                                || options.committing().resume()
                                || options.committing().eachForItself()),
                "job does not go with --dry-run, --resume or --commit each");
        refuse("nowait", nowait && !options.rejectsDuplicates(), "nowait=yes needs -i s");
        refuse(
                "nowait",
                nowait && (format.buffers != null || control.source().rdarea() != null),
                "nowait=yes does not go with -n, or with an RDAREA's name");
        if (control.others().splitDirectory != null
                && (kind == Kind.BINARY || kind == Kind.UNLOAD || control.others().exit != null || job)) {
            mistakes.add("src_work divides DAT and fixed-size input, without srcuoc or job");
        }
        if (kind == Kind.UNLOAD && checks.rejectsFile() != null) {
            mistakes.add("--rejects does not go with an unload file, whose rows cannot be corrected");
        }
    }

    private void checkSupplies() {
        ControlFile.Others others = control.others();
        if ("c".equals(format.lobs) == others.lobColumns.isEmpty()) {
            mistakes.add("-k c and the lobcolumn statement must be used together");
        }
        if (others.lobDirectory != null && ("d".equals(format.lobs) || kind == Kind.UNLOAD)) {
            mistakes.add("a lobdata statement does not go with LOB values that are in the input");
        }
        if (others.exit == null && control.source().files().contains(Directions.Exit.SOURCE)) {
            mistakes.add("source (uoc) needs a srcuoc statement");
        }
        if (others.exit != null && ("d".equals(format.lobs) || kind == Kind.UNLOAD)) {
            mistakes.add("a srcuoc statement does not go with -k d, -W or -U");
        }
    }

    private void refuse(String operand, boolean when, String cause) {
        if (when && statement.has(operand)) {
            mistakes.add(statement.about(operand, cause));
        }
    }
}
