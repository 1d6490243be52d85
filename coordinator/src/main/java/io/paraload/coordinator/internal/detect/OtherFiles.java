package io.paraload.coordinator.internal.detect;

import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.coordinator.split.InputException;
import io.paraload.format.internal.textfile.FileFormat;
import java.util.regex.Pattern;

/** Knows the text files that hold rows, but in no format that can be loaded. */
final class OtherFiles {
    private static final int JUDGED_BYTES = 64 << 10;
    private static final Pattern DUMP = Pattern.compile("PGDMP|--\\s+-- PostgreSQL database (cluster )?dump");
    private static final Pattern SCRIPT = Pattern.compile("\\s*(--|SET |COPY |\\\\restrict |\\\\connect )");
    private static final Pattern COPY = Pattern.compile("(?m)^COPY [^\\n]{1,9999} FROM stdin;\\r?$");
    private static final Pattern MYSQL_DUMP = Pattern.compile("(/\\*[^\\n]*\\n)?-- (MySQL|MariaDB) dump ");
    private static final Pattern JSON_DOCUMENT =
            Pattern.compile("\\s*+(\\[\\s*+\\{\\s*+|\\{[ \\t\\r]*+\\n\\s*+)\"[^\"\\n]*+\"\\s*+:");

    private static final Pattern WEB_PAGE =
            Pattern.compile("(?i)\\s*+(<!doctype html[^>\\n]*+>|<html[^>\\n]*+>)\\s*+<");

    private OtherFiles() {}

    /** With {@code -r}, the user has found where the rows begin. */
    static void refuseByName(Sample sample, Question question) throws InputException {
        if (question.firstLine() > 1) {
            return;
        }
        String start = sample.start(JUDGED_BYTES);
        if (DUMP.matcher(start).lookingAt()
                || (SCRIPT.matcher(start).lookingAt() && COPY.matcher(start).find())) {
            throw new InputException(sample.name()
                    + " is a pg_dump script or archive, and no file of rows; restore it with psql or pg_restore,"
                    + " or load only the lines between one COPY statement and its \\. with --format text");
        }
        if (MYSQL_DUMP.matcher(start).lookingAt()) {
            throw new InputException(
                    sample.name()
                            + " is a mysqldump script, and no file of rows; write the rows with mysqldump --tab, and load them with --format mysql");
        }
        FileFormat format = question.given().format();
        if (format == null
                && question.expected().size() != 1
                && WEB_PAGE.matcher(start).lookingAt()) {
            throw new InputException(
                    sample.name()
                            + " is a web page, and no file of rows; check that the link leads to the file itself, without a login");
        }
        if ((format == FileFormat.JSONL
                        || (format == null && question.expected().size() != 1))
                && JSON_DOCUMENT.matcher(start).lookingAt()
                && !isFirstField(start)) {
            throw new InputException(sample.name()
                    + " is JSON, but not JSON Lines, which has one object on each line; convert it, for example with jq -c '"
                    + (start.strip().startsWith("[") ? ".[]" : ".") + "'");
        }
    }

    /** Whether the first line has an array and then another field. */
    private static boolean isFirstField(String start) {
        return start.lines()
                .limit(1)
                .anyMatch(line -> line.contains("]\t") || line.contains("]|") || line.contains("];"));
    }
}
