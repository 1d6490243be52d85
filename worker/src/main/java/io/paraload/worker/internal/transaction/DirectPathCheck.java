package io.paraload.worker.internal.transaction;

import io.paraload.protocol.message.StorePath;
import io.paraload.protocol.message.Task;
import io.paraload.worker.internal.batch.BatchStore;
import io.paraload.worker.internal.direct.DirectStore;
import io.paraload.worker.internal.direct.LargeObjectFileNotes;
import io.paraload.worker.internal.direct.ServerFacts;
import io.paraload.worker.internal.direct.StagingTablespace;
import io.paraload.worker.internal.session.Session;
import io.paraload.worker.internal.table.InputPolicy;
import io.paraload.worker.internal.table.Obstacle;
import io.paraload.worker.internal.table.TargetRelation;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds all that keeps a task from writing pages. Its relations are locked. */
final class DirectPathCheck {
    private static final String NOT_OWNED = """
            select oid::regclass::text, relowner::regrole::text from pg_class
            where oid = any (?::oid[]) and not pg_has_role(relowner, 'USAGE') order by oid limit 1""";

    /** The check of written rows does not cover them. */
    private static final String DOMAIN_CONSTRAINTS = """
            with recursive types (name, id) as (
                select attname::text, atttypid from pg_attribute where attrelid = any (?::oid[]) and attnum > 0
                union select name, typbasetype from types join pg_type t on t.oid = id and typtype = 'd')
            select name from types join pg_type t on t.oid = id
            where typnotnull or exists (select from pg_constraint where contypid = id) order by 1 limit 1""";

    /** The server checks a foreign key with its owner's rights. The check of written rows has only the user's. */
    private static final String UNREADABLE_REFERENCES = """
            select confrelid::regclass::text, row_security_active(confrelid) from pg_constraint k
            where contype = 'f' and conrelid = any (?::oid[])
              and not exists (select from pg_constraint above where above.oid = k.conparentid and above.conrelid = k.conrelid)
              and (row_security_active(confrelid) or not has_any_column_privilege(confrelid, 'UPDATE')
                   or exists (select from unnest(confkey) number where not has_column_privilege(confrelid, number, 'SELECT')))
            order by 1 limit 1""";

    /** A standby's logical slots show here only by holding back the catalog's cleanup, through its physical slot. */
    private static final String LOGICAL_SLOTS = """
            select quote_ident(slot_name), slot_type = 'logical' from pg_replication_slots
            where case slot_type when 'logical' then database = current_database()
                                 else catalog_xmin is not null and current_setting('wal_level') = 'logical' end
            order by 2 desc, 1 limit 1""";

    private final Task task;
    private final LockedRelations locked;
    private final Session session;
    private final boolean ofCommand;
    private final List<Obstacle> obstacles = new ArrayList<>();
    private final ServerFacts server;
    private @Nullable StagingTablespace staging;

    DirectPathCheck(Task task, TaskModes modes, LockedRelations locked, DirectStore.Resources resources)
            throws SQLException {
        this.task = task;
        this.locked = locked;
        this.session = locked.session();
        this.ofCommand = modes.inProcess();
        this.server = ServerFacts.read(session);
        checkRows();
        checkLogging(resources.stagingTablespace());
        server.obstacleToPages().ifPresent(obstacles::add);
        resources.directory().obstacleToPages(server, ofCommand).ifPresent(obstacles::add);
        checkRelations();
    }

    /** The first is the one to give as the reason. */
    List<Obstacle> obstacles() {
        return obstacles.stream().distinct().toList();
    }

    ServerFacts server() {
        return server;
    }

    /** Null if the pages are not to be logged. */
    @Nullable
    StagingTablespace staging() {
        return staging;
    }

    /** A row that breaks a constraint fails a direct load, where COPY would reject it. So that has to be asked for. */
    private void checkRows() {
        boolean asked = StoreChooser.pathOf(task) == StorePath.STORE_PATH_DIRECT;
        (asked ? BatchStore.needOfEachRow(task, locked.rules()) : BatchStore.need(task, locked.rules()))
                .map(Obstacle::ofCopyOnly)
                .ifPresent(obstacles::add);
    }

    private void checkLogging(@Nullable String tablespace) throws SQLException {
        if (server.walLevel().equals("minimal")) {
            if (task.hasLoggedPath()) {
                obstacles.add(
                        new Obstacle("-l a was given, and at wal_level=minimal no page is logged", "leave out -l a"));
            }
            return;
        }
        if (tablespace == null) {
            obstacles.add(
                    new Obstacle(
                            "the server runs wal_level=" + server.walLevel()
                                    + ", and without a staging tablespace a standby or an archive would miss the rows",
                            ofCommand
                                    ? "have one made with CREATE TABLESPACE, and name it with --staging-tablespace"
                                    : "make one with CREATE TABLESPACE, and name it as the worker's stagingTablespace in cluster.json"));
        } else {
            staging = StagingTablespace.find(session, tablespace, locked.relations(), obstacles);
        }
        // Logical decoding does not see page images.
        Publications.anyOf(
                        session,
                        locked.relations().stream().map(TargetRelation::oid).toArray(Long[]::new))
                .map(name -> Obstacle.ofCopyOnly(
                        "the table is in the publication " + name + ", whose subscribers would miss the rows"))
                .ifPresent(obstacles::add);
        obstacles.addAll(session.list(
                LOGICAL_SLOTS,
                row -> Obstacle.ofCopyOnly((row.getBoolean(2)
                                ? "the logical replication slot "
                                : "a logical slot on the standby that uses the slot ")
                        + row.getString(1) + " would miss the rows")));
    }

    private void checkRelations() throws SQLException {
        long[] oids = TargetRelation.oidsOf(locked.relations());
        boolean ownTable = task.hasOwnTable();
        boolean inFileOrder = InputPolicy.of(task).columnsInFileOrder();
        locked.relations().stream()
                .flatMap(relation -> relation.obstacleToPages(locked.columns(), inFileOrder, ownTable).stream())
                .findFirst()
                .ifPresent(obstacles::add);
        if (ofCommand) {
            LargeObjectFileNotes.obstacle(session).ifPresent(obstacles::add);
        }
        if (ownTable) {
            obstacles.addAll(session.list(UNREADABLE_REFERENCES, DirectPathCheck::unreadableReference, oids));
            obstacles.addAll(session.list(
                    DOMAIN_CONSTRAINTS,
                    row -> Obstacle.ofCopyOnly("the domain of " + row.getString(1) + " has a constraint"),
                    oids));
        }
        Session.Reader<Obstacle> notOwned = row -> new Obstacle(
                (ofCommand ? "this user" : "the worker's login") + " does not own " + row.getString(1),
                "log in as " + row.getString(2) + ", or as a member of that role");
        List<Obstacle> ownership = ownTable || staging != null ? session.list(NOT_OWNED, notOwned, oids) : List.of();
        obstacles.addAll(ownership);
        if (!locked.fresh() && ownership.isEmpty()) {
            obstacles.add(new Obstacle(
                    "the rows are added to others, without " + ReplaceOption.of(task),
                    "give " + ReplaceOption.of(task)
                            + " to replace those, or add the rows through COPY, without --path direct"));
        }
    }

    private static Obstacle unreadableReference(ResultSet row) throws SQLException {
        String cause = "a foreign key refers to " + row.getString(1) + ", whose rows this user may not ";
        return row.getBoolean(2)
                ? Obstacle.ofCopyOnly(cause + "all see, because of row security")
                : new Obstacle(
                        cause + "lock", "get SELECT and UPDATE on it, or load through COPY, without --path direct");
    }
}
