package io.paraload.coordinator.input;

import io.paraload.format.CsvSamples;
import io.paraload.format.DatDialect;
import io.paraload.format.RecordScanner;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The whole records in a file's head, split at one separator. */
final class Sample {
    /** A record. It has no fields if its quotes are wrong. */
    record Row(int line, int nextLine, int start, int end, List<String> fields) {
        /** Without the empty fields at its end. */
        int width() {
            int width = fields.size();
            while (width > 0 && fields.get(width - 1).isBlank()) {
                width--;
            }
            return width;
        }

        long filledCount() {
            return fields.stream().filter(field -> !field.isBlank()).count();
        }

        boolean isBlank() {
            return !fields.isEmpty() && width() == 0;
        }

        /** Whether it has that many fields, and maybe empty ones after them. */
        boolean fits(int fieldCount) {
            return fields.size() >= fieldCount && width() <= fieldCount;
        }
    }

    private Sample() {}

    /** Those that are not blank. */
    static List<Row> rows(Source source, DatDialect dialect, int maxCount) {
        return rows(source, dialect, maxCount, false);
    }

    static List<Row> rows(Source source, DatDialect dialect, int maxCount, boolean withBlanks) {
        byte[] head = source.head();
        RecordScanner scanner = new RecordScanner(dialect);
        List<Row> rows = new ArrayList<>();
        for (int start = 0, line = 1; start < head.length && rows.size() < maxCount; line += scanner.lineCount()) {
            int end = scanner.recordEnd(head, start, head.length);
            if (end == RecordScanner.UNFINISHED && (!source.isWhole() || scanner.isQuoteOpen())) {
                break;
            }
            end = end == RecordScanner.UNFINISHED ? head.length : end;
            Row row = new Row(
                    line, line + scanner.lineCount(), start, end, CsvSamples.fieldsOf(dialect, head, start, end));
            if (withBlanks || !row.isBlank()) {
                rows.add(row);
            }
            start = end;
        }
        return rows;
    }

    /** The commonest number of fields, or 0 if there are no rows. */
    static int usualSize(List<Row> rows) {
        Map<Integer, Long> counts = rows.stream()
                .collect(Collectors.groupingBy(row -> row.fields().size(), TreeMap::new, Collectors.counting()));
        return counts.entrySet().stream()
                .max(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey)
                .orElse(0);
    }
}
