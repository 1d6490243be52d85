package io.paraload.coordinator.internal.backup;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.internal.Notice;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.sql.ScriptContext;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.table.Partition;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableName;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Puts RDAREAs back as a backup has them, in one transaction on all servers. The files are read once, and the commit comes
 * only after the end of each. The caller has the RDAREAs' locks.
 */
public final class Restore {
    private static final int MAX_NAMED_TABLES = 10;

    /** What to take from one file. */
    public record Source(BackupReader backup, Scope scope) {}

    private final Dictionary dictionary;
    private final List<Source> sources;
    private final Scope scope;
    private final Catalog catalog;
    private final boolean allowsUnmatchedKeys;
    private final List<Notice> notices = new ArrayList<>();
    private final Map<String, Long> rowCounts = new LinkedHashMap<>();

    /** The tables that end up wholly as in the backup, and of those the ones whose definitions do too. */
    private final Set<TableName> whole = new HashSet<>();

    private final Set<TableName> unaltered = new HashSet<>();

    /** The files are those of one pdcopy, and no RDAREA is in two of the scopes. */
    public Restore(Dictionary dictionary, List<Source> sources, boolean allowsUnmatchedKeys) {
        this.dictionary = dictionary;
        this.sources = sources;
        this.scope = Scope.union(sources.stream().map(Source::scope).toList());
        this.catalog = sources.stream()
                .filter(source -> source.scope().withDictionary())
                .findFirst()
                .orElse(sources.get(0))
                .backup()
                .catalog();
        this.allowsUnmatchedKeys = allowsUnmatchedKeys;
        sources.forEach(source -> source.scope().rdareas().stream()
                .filter(source.backup().scope().rdareas()::contains)
                .forEach(rdarea -> rowCounts.put(rdarea, 0L)));
    }

    /** {@code rowCounts} has those of each RDAREA. */
    public record Outcome(Map<String, Long> rowCounts, List<Notice> notices) {}

    /** After any failure but a {@link LoadFailure} for {@link Reason#CLUSTER}, nothing has changed. */
    public Outcome run(Consumer<String> progress) throws LoadFailure, SqlError, IOException, SQLException {
        if (catalog.encoding() != dictionary.encoding()) {
            throw new LoadFailure(
                    Reason.INPUT,
                    "the backup is of a cluster with the encoding "
                            + catalog.encoding().label()
                            + ", in which the lengths of its strings count; restore it to one made with pdinit --encoding "
                            + catalog.encoding().label());
        }
        try (Replacement replacement = new Replacement(dictionary, scope)) {
            List<Catalog.Relation> tables = catalog.relations().stream()
                    .filter(relation -> relation.liesIn(scope))
                    .toList();
            List<Catalog.Relation> missing = includeExisting(replacement, tables);
            warnOfYoungerTables(tables);
            replacement.lockPartitions(progress);
            DefinitionRestore definitions =
                    new DefinitionRestore(dictionary, replacement.transaction(), catalog, scope, notices::add);
            definitions.defineTables(missing);
            for (Catalog.Relation table : missing) {
                replacement.include(table.name());
                unaltered.add(table.name());
            }
            for (Catalog.Relation table : tables) {
                describe(replacement.table(table.name()), missing.contains(table));
            }
            for (Source source : sources) {
                copyRows(source, replacement);
            }
            definitions.defineTheRest(tables);
            checkKeys(replacement);
            replacement.settleLoads(
                    catalog.jobs().stream().collect(Collectors.toMap(Catalog.Job::table, Catalog.Job::point)),
                    notices::add);
            replacement.commit(notices::add);
        }
        return new Outcome(rowCounts, notices);
    }

    /** Returns the others. */
    private List<Catalog.Relation> includeExisting(Replacement replacement, List<Catalog.Relation> tables)
            throws LoadFailure, SqlError, SQLException {
        List<String> rdareas = Stream.concat(
                        dictionary.rdareas().stream(),
                        catalog.rdareas().stream().map(Catalog.Area::rdarea))
                .map(Rdarea::name)
                .toList();
        List<Catalog.Relation> missing = new ArrayList<>();
        for (Catalog.Relation saved : tables) {
            TableName name = saved.name();
            Optional<StoredTable> table = replacement.include(name);
            if (table.isEmpty()) {
                missing.add(saved);
                continue;
            }
            String present = dictionary.sourceOf(table.get());
            if (present.equals(saved.statements().get(0))) {
                unaltered.add(name);
                continue;
            }
            Optional<String> difference = TableLayout.difference(
                    saved.statements().get(0), present, new ScriptContext(name.owner(), catalog.encoding(), rdareas));
            if (difference.isPresent()) {
                throw new LoadFailure(
                        Reason.TABLE,
                        "the table " + name + " has other " + difference.get()
                                + " than at the backup; drop or rename it, and pdrstr defines it again as it was");
            }
            notices.add(Notice.remark(
                    name + " has been altered since the backup, and keeps its present constraints and defaults."));
        }
        return missing;
    }

    private void warnOfYoungerTables(List<Catalog.Relation> tables) throws SQLException {
        Set<TableName> saved = tables.stream().map(Catalog.Relation::name).collect(toSet());
        List<TableName> younger = scope.tableNames(dictionary).stream()
                .filter(name -> !saved.contains(name))
                .toList();
        if (!younger.isEmpty()) {
            notices.add(Notice.warning("these tables came into the RDAREAs after the backup, and are left as they are: "
                    + younger.stream()
                            .limit(MAX_NAMED_TABLES)
                            .map(TableName::toString)
                            .collect(joining(", "))
                    + (younger.size() > MAX_NAMED_TABLES
                            ? " and " + (younger.size() - MAX_NAMED_TABLES) + " more"
                            : "")));
        }
    }

    private void describe(StoredTable table, boolean isNew) throws SQLException {
        TableName name = table.definition().name();
        String others = table.definition().rdareas().stream()
                .filter(rdarea -> !scope.rdareas().contains(rdarea))
                .collect(joining(", "));
        if (others.isEmpty()) {
            whole.add(name);
        } else if (isNew) {
            notices.add(Notice.warning(name + " is empty in " + others + "; restore those RDAREAs too"));
        } else {
            notices.add(Notice.remark(name + " keeps its present rows in " + others + "."));
        }
        if (!isNew && dictionary.isInsertOnly(table)) {
            notices.add(Notice.remark(name + " is INSERT ONLY, and yet loses the rows that came after the backup."));
        }
    }

    private void copyRows(Source source, Replacement replacement) throws IOException, SQLException {
        BackupReader backup = source.backup();
        for (Catalog.Part part : backup.catalog().parts(backup.scope())) {
            if (source.scope().rdareas().contains(part.rdarea())) {
                StoredTable table = replacement.table(part.table());
                List<Partition.Leaf> leaves = table.definition().root().leaves();
                if (part.place() >= leaves.size()
                        || !leaves.get(part.place()).rdarea().equals(part.rdarea())) {
                    throw new IllegalStateException(part + " is not where the table's definition puts it");
                }
                rowCounts.merge(part.rdarea(), replacement.rewrite(table, leaves.get(part.place()), backup), Long::sum);
            } else {
                backup.readPart((bytes, length) -> {});
            }
        }
        backup.finish();
    }

    /** Two tables that are both as they were are not checked: SQL clients may have broken the key, and that must be restorable. */
    private void checkKeys(Replacement replacement) throws LoadFailure, SQLException {
        for (String broken : replacement.findBrokenKeys(key ->
                !(unaltered.contains(key.table()) && whole.contains(key.table()) && whole.contains(key.referred())))) {
            if (!allowsUnmatchedKeys) {
                throw new LoadFailure(
                        Reason.TABLE,
                        "with the rows of the backup, " + broken
                                + "; restore all RDAREAs of both tables together, or give --allow-unmatched-keys");
            }
            notices.add(Notice.warning(broken));
        }
    }
}
