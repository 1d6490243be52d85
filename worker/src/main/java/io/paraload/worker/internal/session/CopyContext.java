package io.paraload.worker.internal.session;

import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.postgresql.util.ServerErrorMessage;

/**
 * Where in a COPY the server says that it failed. An error has no field for that, so it is read from words that may be
 * in any language. It serves only to label a reject and to shorten the search for it, and never decides a row's fate.
 *
 * @param line from 1, or 0 if none is found
 */
record CopyContext(int line, Optional<String> column) {
    private static final Pattern LINE = Pattern.compile("COPY.*?[,、] ?\\D{0,12}(\\d{1,9})");
    private static final Pattern COLUMN = Pattern.compile("COPY .*?, line \\d+, column (.+?)(: |$)", Pattern.MULTILINE);

    static CopyContext of(ServerErrorMessage said) {
        String where = Objects.requireNonNullElse(said.getWhere(), "");
        Matcher line = LINE.matcher(where);
        Matcher column = COLUMN.matcher(where);
        return new CopyContext(
                line.find() ? Integer.parseInt(line.group(1)) : 0,
                column.find() ? Optional.of(column.group(1)) : Optional.empty());
    }
}
