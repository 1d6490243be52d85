package io.paraload.coordinator.internal.sample;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * A record at the top of a sample.
 *
 * @param text as it is written, without its line end
 * @param fields none if its quotes are wrong
 */
public record Row(int line, int nextLine, int start, int end, String text, List<String> fields) {
    /** Without the empty fields at its end. */
    public int width() {
        int width = fields.size();
        while (width > 0 && fields.get(width - 1).isBlank()) {
            width--;
        }
        return width;
    }

    public long filledCount() {
        return fields.stream().filter(field -> !field.isBlank()).count();
    }

    public boolean isBlank() {
        return !fields.isEmpty() && width() == 0;
    }

    /** Whether it has that many fields, and maybe empty ones after them. */
    public boolean fits(int fieldCount) {
        return fields.size() >= fieldCount && width() <= fieldCount;
    }

    /** The commonest number of fields, or 0 if there are no rows. */
    public static int usualSize(List<Row> rows) {
        Map<Integer, Integer> counts = new TreeMap<>();
        rows.forEach(row -> counts.merge(row.fields().size(), 1, Integer::sum));
        return counts.entrySet().stream()
                .max(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey)
                .orElse(0);
    }
}
