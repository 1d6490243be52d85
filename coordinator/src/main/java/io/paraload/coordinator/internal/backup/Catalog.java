package io.paraload.coordinator.internal.backup;

import io.paraload.dictionary.Jobs;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.TextEncoding;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The dictionary as a backup holds it. It is whole, whichever RDAREAs' rows come with it.
 *
 * @param id the same in the files that one command wrote
 * @param relations each after those that it needs
 */
public record Catalog(
        String id,
        Instant takenAt,
        TextEncoding encoding,
        List<Area> rdareas,
        List<Rdarea> systemRdareas,
        List<String> schemas,
        List<Relation> relations,
        List<Routine> routines,
        List<Sequence> sequences,
        List<Grant> grants,
        List<Job> jobs,
        List<User> users) {

    /** {@code users} may define tables there. */
    public record Area(Rdarea rdarea, List<String> users) {}

    /**
     * A table or a view.
     *
     * @param statements the first defines it, and the others its indexes and comments
     * @param rdareas that of each partition, in order; a view has none
     * @param isInvoked whether a view reads with the rights of whoever queries it
     */
    record Relation(
            TableName name,
            String definer,
            List<String> statements,
            List<TableName> needs,
            List<String> rdareas,
            boolean isInvoked) {
        boolean isView() {
            return rdareas.isEmpty();
        }

        boolean liesIn(Scope scope) {
            return !Collections.disjoint(rdareas, scope.rdareas());
        }
    }

    /** A trigger has one table, and a procedure none. */
    record Routine(TableName name, long parameterCount, String definer, List<TableName> tables, String source) {}

    record Sequence(Statement.CreateSequence definition, String source, long lastValue, boolean isCalled) {}

    /** The role is as PostgreSQL spells it, or "" for all. */
    record Grant(TableName relation, String role, String privilege, boolean isGrantable) {}

    record Job(TableName table, Jobs.Point point) {}

    /** The verifier is "" for one who may not connect. */
    record User(String name, boolean isDba, boolean hasSchema, String verifier) {
        @Override
        public String toString() {
            return name;
        }
    }

    /** Whether a table had a partition there. */
    public boolean hasTablesIn(String rdarea) {
        return relations.stream().anyMatch(relation -> relation.rdareas().contains(rdarea));
    }

    /** One partition's rows. {@code place} counts among the table's partitions. */
    record Part(TableName table, int place, String rdarea) {}

    /** In the order in which a file of that scope holds them. */
    List<Part> parts(Scope scope) {
        Set<String> held = Set.copyOf(scope.rdareas());
        return relations.stream()
                .flatMap(table -> IntStream.range(0, table.rdareas().size())
                        .mapToObj(place ->
                                new Part(table.name(), place, table.rdareas().get(place))))
                .filter(part -> held.contains(part.rdarea()))
                .toList();
    }
}
