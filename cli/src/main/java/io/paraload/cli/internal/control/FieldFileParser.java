package io.paraload.cli.internal.control;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.cli.internal.control.ControlLine.Mistake;
import io.paraload.coordinator.control.FieldEntry;
import io.paraload.dictionary.table.Names;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.FieldSpec;
import io.paraload.format.InputType;
import io.paraload.format.InputType.Form;
import io.paraload.format.RecordFormat.Kind;
import io.paraload.format.TextEncoding;
import io.paraload.format.internal.record.FixedText;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Parses a column structure file, of -c, or a null value file, of -v, and reports the first mistake of every line. */
public final class FieldFileParser {
    private static final int MAX_MISTAKES = 20;
    private static final int MAX_FIELD_BYTES = 32_000;
    private static final Pattern TYPE = Pattern.compile("([a-z-]+)(?:\\((\\d{1,9})([kmg]?)(?:,(\\d\\d?))?\\))?");
    private static final Pattern TEST = Pattern.compile("(?s)'(.*)'|\\(\\s*(\\d{1,5})\\s*,\\s*([cCxX]?)'(.+)'\\s*\\)");
    private static final Pattern SEQUENCE =
            Pattern.compile("(?si)\\(\\s*(.+?)\\s*(?:,\\s*replace\\s*=\\s*(.+?)\\s*)?\\)");

    /** The operands that each format of input takes. */
    static final Map<Kind, Set<String>> OPERANDS = Map.of(
            Kind.DAT, Set.of("element", "elmtype", "nullset", "sequence", "replace", "func", "filedir"),
            Kind.FIXED,
                    Set.of(
                            "type",
                            "null",
                            "element",
                            "elmtype",
                            "nullset",
                            "mode",
                            "enclose_del",
                            "filldata",
                            "sequence",
                            "replace",
                            "func",
                            "filedir",
                            "length"),
            Kind.BINARY, Set.of("null", "element", "elmtype", "nullset", "sequence", "replace", "func"),
            Kind.UNLOAD, Set.of("type", "null", "element", "sequence", "replace", "func"));

    private final String fileName;
    private final Kind kind;
    private final TextEncoding encoding;
    private final Charset textCharset;
    private final String user;
    private boolean adding;
    private boolean spelledAsUnloaded;

    // Of the line that is being read.
    private ControlLine line = new ControlLine("");
    private final Map<String, String> values = new HashMap<>();
    private final Map<String, Integer> starts = new HashMap<>();

    /** {@code textCharset} is that of the records' text, and {@code user} owns a sequence that has no owner's name. */
    public FieldFileParser(String fileName, Kind kind, TextEncoding encoding, Charset textCharset, String user) {
        this.fileName = fileName;
        this.kind = kind;
        this.encoding = encoding;
        this.textCharset = textCharset;
        this.user = user;
    }

    public List<FieldEntry> parse(String text, List<String> mistakes) {
        List<FieldEntry> entries = new ArrayList<>();
        List<String> lines = text.lines().toList();
        spelledAsUnloaded = FixedText.isSpelledAsUnloaded(lines);
        int mistakesBefore = mistakes.size();
        for (int i = 0; i < lines.size() && mistakes.size() < MAX_MISTAKES; i++) {
            String place = fileName + ", line " + (i + 1);
            line = new ControlLine(lines.get(i));
            try {
                if (lines.get(i).strip().equalsIgnoreCase("*adddata*") && kind != Kind.BINARY && !entries.isEmpty()) {
                    adding = true;
                } else if (line.hasMore()) {
                    entries.add(entry(place));
                }
            } catch (Mistake mistake) {
                mistakes.add(place + ", " + mistake.getMessage());
            }
        }
        if (entries.isEmpty() && kind != Kind.BINARY && mistakes.size() == mistakesBefore) {
            mistakes.add(fileName + " names no column");
        }
        return entries;
    }

    private FieldEntry entry(String place) throws Mistake {
        values.clear();
        starts.clear();
        int start = line.position();
        String written = line.balanced();
        boolean skipped = written.equalsIgnoreCase("*skipdata*") && kind != Kind.BINARY;
        if (kind == Kind.BINARY
                ? !written.matches("0*[1-9]\\d{0,4}")
                : !skipped && !written.matches("\".+\"|[^\\s\"*=]+")) {
            throw line.mistakeAt(
                    start,
                    kind == Kind.BINARY
                            ? "expected a column's number, from 1"
                            : "expected a column's name or *skipdata*, and a comma before each operand; *adddata* cannot be the first line");
        }
        readOperands(line, false);
        if (values.containsKey("length") && !skipped) {
            throw mistakeIn("length", "length= is for *skipdata*; a column's field has type=");
        }
        FieldEntry.Numbering numbering = numbering();
        if (adding && (numbering == null || values.size() > 1)) {
            throw line.mistakeAt(start, "after *adddata*, a line has a column and sequence=(NAME), and nothing else");
        }
        InputType type = skipped && values.containsKey("length")
                ? new InputType(Form.CHAR, number("length", 1, MAX_FIELD_BYTES), 0)
                : type();
        if (type == null && kind == Kind.FIXED && !adding) {
            throw line.mistakeAt(start, "a field of a fixed-size record needs " + (skipped ? "length=" : "type="));
        }
        FieldEntry.Elements elements = new FieldEntry.Elements(
                values.containsKey("element") ? number("element", 1, 30_000) : 0,
                choice("elmtype", "ff|fv|vv"),
                choice("nullset", "c|e"));
        return new FieldEntry(
                place,
                skipped ? "" : kind == Kind.BINARY ? written : Names.fold(written),
                adding,
                type,
                values.containsKey("null") ? test("null", values.get("null")) : null,
                elements,
                choice("enclose_del", "yes|no").equals("yes"),
                filler(),
                numbering,
                values.containsKey("filedir")
                        ? Path.of(values.getOrDefault("filedir", "").replace("\"", ""))
                        : null,
                text());
    }

    private FieldEntry.Text text() throws Mistake {
        if (choice("mode", "text|bin").equals("bin")) {
            return FieldEntry.Text.BYTES;
        }
        if (choice("enclose_del", "yes|no").equals("no")) {
            return FieldEntry.Text.KEEPS_QUOTES;
        }
        return spelledAsUnloaded ? FieldEntry.Text.PERHAPS_UNLOADED : FieldEntry.Text.USUAL;
    }

    /** Within func=(...), only those of the argument that is the document count. */
    private void readOperands(ControlLine from, boolean inFunction) throws Mistake {
        boolean counts = !inFunction;
        while (from.takeComma()) {
            int start = inFunction ? starts.getOrDefault("func", 0) : from.position();
            String name = from.nameBefore('=').toLowerCase(Locale.ROOT);
            String value = from.balanced();
            if (inFunction && name.equals("param")) {
                counts = value.equalsIgnoreCase("binary");
            } else if (counts) {
                keep(name, value, start);
            }
        }
        if (from.hasMore()) {
            throw line.mistakeAt(from.position(), "expected a comma");
        }
    }

    private void keep(String name, String value, int start) throws Mistake {
        Set<String> allowed = Objects.requireNonNull(OPERANDS.get(kind));
        if (!allowed.contains(name)) {
            throw line.mistakeAt(
                    start,
                    (name.isEmpty() ? "expected NAME=VALUE" : name + "= does not go with this format of input")
                            + "; its operands are " + String.join(", ", new TreeSet<>(allowed)));
        }
        if (values.put(name, value) != null) {
            throw line.mistakeAt(start, name + " is given twice");
        }
        starts.put(name, start);
        if (name.equals("func")) {
            ControlLine arguments = new ControlLine(value.replaceFirst("(?s)^\\((.*)\\)$", "$1"));
            if (!arguments.balanced().matches("(?i)(\\w+\\.)?xml(parse)?")) {
                throw mistakeIn(
                        name, "func= is supported only for XML and XMLPARSE, since there are no abstract types");
            }
            readOperands(arguments, true);
        }
    }

    private @Nullable InputType type() throws Mistake {
        String written = values.get("type");
        if (written == null) {
            return null;
        }
        Matcher parts = TYPE.matcher(written.toLowerCase(Locale.ROOT).replaceAll("\\s", ""));
        String name = parts.matches() ? parts.group(1) : "";
        int size = name.isEmpty() || parts.group(2) == null
                ? -1
                : (int) Math.min(
                        Integer.MAX_VALUE,
                        Long.parseLong(parts.group(2))
                                << (10
                                        * ("kmg".indexOf(parts.group(3))
                                                + (parts.group(3).isEmpty() ? 0 : 1))));
        int scale = name.isEmpty() || parts.group(4) == null ? 0 : Integer.parseInt(parts.group(4));
        InputType type = FieldTypes.named(name, size, scale, encoding, kind == Kind.UNLOAD)
                .orElseThrow(() -> mistakeIn(
                        "type",
                        FieldTypes.advice(
                                written.strip().toLowerCase(Locale.ROOT).replaceFirst("(?s)\\s*\\(.*", ""))));
        if (choice("mode", "text|bin").equals("text") && !type.isText()) {
            throw mistakeIn("mode", "mode=text does not go with a type in internal form; give the field as char(n)");
        }
        return type;
    }

    private FieldSpec.NullTest test(String operand, String written) throws Mistake {
        Matcher parts = TEST.matcher(written);
        if (!parts.matches() || (parts.group(1) != null && kind == Kind.UNLOAD)) {
            throw mistakeIn(
                    operand,
                    "expected " + (kind == Kind.UNLOAD ? "" : "'VALUE', ") + "(POSITION,c'TEXT') or (POSITION,x'HEX')");
        }
        if (parts.group(1) != null) {
            return new FieldSpec.NullTest(
                    0,
                    HexFormat.of().formatHex(parts.group(1).replace("''", "'").getBytes(encoding.charset())));
        }
        boolean hex = parts.group(3).equalsIgnoreCase("x");
        if (Integer.parseInt(parts.group(2)) == 0 || (hex && !parts.group(4).matches("(?:\\p{XDigit}{2})++"))) {
            throw mistakeIn(operand, "positions count from 1, and x'' takes pairs of hexadecimal digits");
        }
        return new FieldSpec.NullTest(
                Integer.parseInt(parts.group(2)),
                hex
                        ? parts.group(4)
                        : HexFormat.of()
                                .formatHex(parts.group(4)
                                        .replace("''", "'")
                                        .getBytes(kind == Kind.UNLOAD ? UTF_8 : textCharset)));
    }

    private FieldEntry.@Nullable Numbering numbering() throws Mistake {
        String written = values.get("sequence");
        if (written == null) {
            if (values.containsKey("replace")) {
                throw mistakeIn("replace", "replace= needs sequence=");
            }
            return null;
        }
        Matcher parts = SEQUENCE.matcher(written);
        TableName name = (parts.matches() ? TableName.parse(parts.group(1), user) : Optional.<TableName>empty())
                .orElseThrow(() -> mistakeIn("sequence", "expected sequence=([OWNER.]NAME[,replace=...])"));
        String replace = parts.group(2) != null ? parts.group(2) : values.getOrDefault("replace", "null");
        return new FieldEntry.Numbering(
                name,
                replace.equalsIgnoreCase("force"),
                replace.matches("(?i)force|null") ? null : test("sequence", replace));
    }

    private int filler() throws Mistake {
        String written = values.get("filldata");
        if (written == null) {
            return -1;
        }
        if (written.matches("(?i)x'\\p{XDigit}{2}'")) {
            return Integer.parseInt(written.substring(2, 4), 16);
        }
        if (!written.matches("(?i)c?'\\p{ASCII}'|\\p{Graph}")) {
            throw mistakeIn("filldata", "filldata= takes one byte: a character, 'C' or x'HH'");
        }
        return written.charAt(Math.max(0, written.length() - 2));
    }

    private int number(String name, int min, int max) throws Mistake {
        return (int) line.number(starts.getOrDefault(name, 0), name, values.getOrDefault(name, ""), min, max);
    }

    private String choice(String name, String choices) throws Mistake {
        String value = values.getOrDefault(name, "").toLowerCase(Locale.ROOT);
        if (values.containsKey(name) && !value.matches(choices)) {
            throw mistakeIn(name, name + "= takes " + choices.replace("|", " or "));
        }
        return value;
    }

    private Mistake mistakeIn(String operand, String cause) {
        return line.mistakeAt(starts.getOrDefault(operand, 0), cause);
    }
}
