package io.paraload.coordinator.internal.detect;

import io.paraload.coordinator.internal.sample.Records;
import io.paraload.format.internal.textfile.Doubt;
import io.paraload.format.internal.textfile.Syntax;
import java.util.List;
import java.util.Set;

/**
 * One way to split a sample into records and fields, which some program could have meant.
 *
 * @param nullWords as in {@link TextFormat}
 */
record Candidate(Records records, Standing standing, List<String> nullWords, Set<Doubt> doubts) {
    /** How it compares with the plain reading at the same separator, when as many rows fit the table in both. */
    enum Standing {
        /** It is the plain reading. */
        PLAIN,
        /** Nothing speaks for it, so it must fit better. */
        WEAKER,
        /** Both are believable, so the file is refused if they give different values. */
        EQUAL,
        /** The sample has signs that only it explains. */
        STRONGER,
        /** The sample has a sign that no other format has, so it is used however well the others fit. */
        CERTAIN
    }

    Syntax syntax() {
        return records.syntax();
    }
}
