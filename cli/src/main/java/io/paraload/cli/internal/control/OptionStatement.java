package io.paraload.cli.internal.control;

import io.paraload.cli.internal.control.ControlLine.Mistake;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;

/** The operands of the option statement. */
public final class OptionStatement {
    private static final String PERCENT = "\\d\\d?";

    /** What each takes, as a pattern and in words. An operand whose pattern takes "" may stand bare. */
    public static final Map<String, List<String>> OPERANDS = Map.ofEntries(
            operand("spacelvl", "[013]", "0, 1 or 3"),
            operand("tblfree", PERCENT + "|\\((" + PERCENT + ")?,([0-4]?\\d|50)\\)", "0 to 99, or (0 to 99,0 to 50)"),
            operand("idxfree", PERCENT, "0 to 99"),
            operand(
                    "job",
                    "\\w{1,3}(,(1000|[1-9]\\d{0,2}))?|\\w{1,3},(1000|[1-9]\\d{0,2})?,clr|,,clr",
                    "NAME[,N][,CLR] or ,,CLR, with a name of up to 3 letters and N from 1 to 1000"),
            operand("cutdtmsg", "on|off", "on or off"),
            operand("nowait", "yes|no", "yes or no"),
            operand("bloblimit", "\\d{1,7}", "1 to 2097152"),
            operand("exectime", "\\d{1,8}", "0 to 35791394"),
            operand("null_string", "null|default", "null or default"),
            operand("dataerr", "rollback|", "rollback"),
            operand("lengover", "err|", "err"),
            operand("divermsg", "off|", "off"),
            operand("srcendian", "big|little", "big or little"),
            operand("allspace", "zero|", "zero"),
            operand("whitespace", "preserve|strip", "preserve or strip"),
            operand("seq_range", "all|buff|\\d{1,10}", "all, buff, or 1 to 2147483647"),
            operand("file_buff_size", "\\d{1,6}", "32 to 512000"),
            operand("charset", "utf-16[bl]e", "utf-16be or utf-16le"));

    private static final Map<String, List<Integer>> RANGES = Map.of(
            "bloblimit",
            List.of(1, 2_097_152),
            "exectime",
            List.of(0, 35_791_394),
            "seq_range",
            List.of(1, Integer.MAX_VALUE),
            "file_buff_size",
            List.of(32, 512_000));

    private final Map<String, String> values = new TreeMap<>();
    private final Map<String, String> places = new HashMap<>();

    private static Map.Entry<String, List<String>> operand(String name, String pattern, String words) {
        return Map.entry(name, List.of(pattern, words));
    }

    /** Reads one operand. {@code place} names the file and the line. */
    void read(ControlLine line, String place, boolean parallel) throws Mistake {
        int start = line.position();
        String named = line.nameBefore('=');
        String name = (named.isEmpty() ? line.word() : named).toLowerCase(Locale.ROOT);
        String value = named.isEmpty() ? "" : line.wordOrGroup().toLowerCase(Locale.ROOT);
        List<String> takes = OPERANDS.get(name);
        if (takes == null) {
            throw line.mistakeAt(
                    start,
                    "the option statement has no operand " + name + "; it takes "
                            + String.join(", ", new TreeSet<>(OPERANDS.keySet())));
        }
        List<Integer> range = RANGES.get(name);
        if (!value.matches(takes.get(0))
                || (range != null
                        && value.matches("\\d+")
                        && (Long.parseLong(value) < range.get(0) || Long.parseLong(value) > range.get(1)))) {
            throw line.mistakeAt(start, name + " takes " + takes.get(1));
        }
        if (parallel && StatementSupport.ONLY_IN_PDLOAD.contains(name)) {
            throw line.mistakeAt(start, StatementSupport.barred(name));
        }
        if (values.put(name, value) != null) {
            throw line.mistakeAt(start, name + " is given twice");
        }
        places.put(name, place + "column " + (start + 1) + ": ");
    }

    /** Without the other operands. */
    public OptionStatement only(String... names) {
        OptionStatement part = new OptionStatement();
        part.values.putAll(values);
        part.values.keySet().retainAll(List.of(names));
        part.places.putAll(places);
        return part;
    }

    public boolean has(String name) {
        return values.containsKey(name);
    }

    /** In lower case, or "" if it is not given. */
    public String get(String name) {
        return values.getOrDefault(name, "");
    }

    /** A message about an operand that is given. */
    public String about(String name, String cause) {
        return places.get(name) + cause;
    }

    /** From a percentage of free space, or 0 if none is given. PostgreSQL fills a tenth at least. */
    public int fillFactor(String name) {
        String free = get(name).replaceFirst("^\\(", "").replaceFirst(",.*", "");
        return free.isEmpty() ? 0 : Math.max(10, 100 - Integer.parseInt(free));
    }
}
