package io.paraload.dictionary;

import io.paraload.dictionary.sql.Script;
import io.paraload.dictionary.sql.ScriptContext;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.SqlError.Kind;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.table.IndexKey;
import io.paraload.dictionary.table.Names;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableName;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Carries out definition statements, each in a transaction of its own. */
public final class Definer {
    private final Dictionary dictionary;
    private final Connection frontEnd;
    private final String user;
    private final Account account;

    /** With every right. */
    public Definer(Dictionary dictionary, String user) {
        this(dictionary, new Account(user, null));
    }

    public Definer(Dictionary dictionary, Account account) {
        this.dictionary = dictionary;
        this.frontEnd = dictionary.connection();
        this.user = account.name();
        this.account = account;
    }

    /**
     * Runs one statement and returns its warnings.
     *
     * @throws SQLException if the front end is lost, so that no further statement can run
     */
    public List<String> run(Script.Entry entry) throws SqlError, SQLException {
        return run(entry, statement -> true);
    }

    /** Refuses a statement that is not one of those expected. */
    public List<String> run(Script.Entry entry, Predicate<Statement> expected) throws SqlError, SQLException {
        Statement statement = entry.parse(new ScriptContext(user, dictionary.encoding(), rdareasLeastUsedFirst()));
        if (!expected.test(statement)) {
            throw new SqlError(Kind.INVALID, "the statement is about something else");
        }
        try (ClusterTransaction transaction = new ClusterTransaction(dictionary)) {
            if (statement instanceof Statement.CreateSchema create) {
                account.requireToActAs(create.owner(), "define the schema " + create.owner());
                createSchema(create.owner());
                transaction.commitCreation();
            } else if (statement instanceof Statement.CreateTable create) {
                createTable(create, entry.source(), transaction);
                return create.warnings();
            } else if (statement instanceof Statement.DropTable drop) {
                dropTable(drop.table(), transaction);
            } else if (statement instanceof Statement.CreateIndex create) {
                createIndex(create, entry.source(), transaction);
            } else if (statement instanceof Statement.DropIndex drop) {
                dropIndex(drop.index(), transaction);
            } else if (statement instanceof Statement.CreateSequence create) {
                requireSchema(create.name());
                dictionary.sequences().create(create, entry.source());
                transaction.commitCreation();
            } else if (statement instanceof Statement.DropSequence drop) {
                account.requireToActAs(drop.name().owner(), "drop " + drop.name());
                dictionary.sequences().drop(drop.name());
                transaction.commitRemoval();
            } else {
                changeUsersOrRights(statement);
                transaction.commitCreation();
            }
            return List.of();
        } catch (AccessDenied denied) {
            throw new SqlError(Kind.DENIED, Server.describe(denied));
        } catch (SQLException failure) {
            if (frontEnd.isClosed()) {
                throw failure;
            }
            throw new SqlError(Kind.SERVER, Server.describe(failure));
        }
    }

    private void changeUsersOrRights(Statement statement) throws SQLException, SqlError {
        Users users = dictionary.users();
        if (statement instanceof Statement.GrantConnect grant) {
            for (Map.Entry<String, Password> login : grant.logins().entrySet()) {
                account.requireToActAs(login.getKey(), "set the password of " + login.getKey());
                users.grantConnect(login.getKey(), login.getValue());
            }
        } else if (statement instanceof Statement.RevokeConnect revoke) {
            account.requireToActAs(Account.ADMINISTRATOR, "remove a user");
            for (String name : revoke.users()) {
                users.revokeConnect(name);
            }
        } else if (statement instanceof Statement.ChangeRights change) {
            account.requireToActAs(change.table().owner(), "change the rights on " + change.table());
            if (dictionary.findTable(change.table()).isEmpty()) {
                throw new SqlError(Kind.NOT_FOUND, "there is no table " + change.table());
            }
            users.change(change);
        }
    }

    private List<String> rdareasLeastUsedFirst() throws SQLException {
        return Sql.query(frontEnd, """
                select r.name from _paraload.rdareas r left join _paraload.partitions p on p.rdarea = r.name
                group by r.id order by count(p.rdarea), r.id""", row -> row.getString(1));
    }

    private void createSchema(String owner) throws SQLException, SqlError {
        String name = Names.toPostgres(owner);
        if (name.startsWith("_paraload") || name.startsWith("pg_")) {
            throw new SqlError(Kind.INVALID, "the schema name " + owner + " is reserved");
        }
        if (Sql.update(frontEnd, "insert into _paraload.schemas values (?) on conflict do nothing", owner) == 0) {
            throw new SqlError(Kind.ALREADY_DEFINED, "the schema " + owner + " is already defined");
        }
        Sql.execute(frontEnd, "create schema if not exists " + Sql.identifier(name));
    }

    private void requireSchema(TableName name) throws SQLException, SqlError {
        account.requireToActAs(name.owner(), "define " + name);
        if (!Sql.exists(frontEnd, "select from _paraload.schemas where name = ?", name.owner())) {
            if (!name.owner().equals(user)) {
                throw new SqlError(
                        Kind.NOT_FOUND,
                        "there is no schema " + name.owner() + "; define it with CREATE SCHEMA AUTHORIZATION "
                                + name.owner());
            }
            createSchema(user);
        }
    }

    private void createTable(Statement.CreateTable create, String source, ClusterTransaction transaction)
            throws SQLException, SqlError {
        TableName name = create.table().name();
        requireSchema(name);
        if (dictionary.findTable(name).isPresent()) {
            throw new SqlError(Kind.ALREADY_DEFINED, "the table " + name + " is already defined");
        }
        StoredTable table = new TableRows(frontEnd).insert(create.table(), source);
        PostgresDdl ddl = ddl(table);
        Sql.execute(frontEnd, ddl.createOnFrontEnd());
        dictionary.users().grantOwnTables(name.owner());
        Map<Integer, IndexKey> keys = new TreeMap<>();
        for (IndexKey key : Stream.of(create.primaryKey(), create.clusterKey())
                .flatMap(Stream::ofNullable)
                .distinct()
                .toList()) {
            int id = insertIndex(table, name.owner(), null, key, "");
            Sql.update(
                    frontEnd,
                    "update _paraload.indexes set is_cluster = ? where id = ?",
                    key.equals(create.clusterKey()),
                    id);
            keys.put(id, key);
        }
        for (String server : ddl.backEnds()) {
            List<String> statements = new ArrayList<>(ddl.createOnBackEnd(server));
            keys.forEach((id, key) -> statements.addAll(ddl.createIndex(server, id, key)));
            transaction.onBackEnd(server, statements);
        }
        transaction.commitCreation();
    }

    private void dropTable(TableName name, ClusterTransaction transaction) throws SQLException, SqlError {
        StoredTable table = own(name);
        PostgresDdl ddl = ddl(table);
        Sql.execute(frontEnd, ddl.dropOnFrontEnd());
        Sql.update(frontEnd, "delete from _paraload.tables where id = ?", table.id());
        for (String server : ddl.backEnds()) {
            transaction.onBackEnd(server, ddl.dropOnBackEnd());
        }
        transaction.commitRemoval();
    }

    private void createIndex(Statement.CreateIndex create, String source, ClusterTransaction transaction)
            throws SQLException, SqlError {
        StoredTable table = own(create.table());
        TableName name = create.index();
        account.requireToActAs(name.owner(), "define " + name);
        if (Sql.exists(
                frontEnd, "select from _paraload.indexes where owner = ? and name = ?", name.owner(), name.name())) {
            throw new SqlError(Kind.ALREADY_DEFINED, "the index " + name + " is already defined");
        }
        IndexKey key = create.key().on(table.definition());
        int indexId = insertIndex(table, name.owner(), name.name(), key, source);
        PostgresDdl ddl = ddl(table);
        for (String server : ddl.backEnds()) {
            transaction.onBackEnd(server, ddl.createIndex(server, indexId, key));
        }
        transaction.commitCreation();
    }

    private int insertIndex(StoredTable table, String owner, @Nullable String name, IndexKey key, String source)
            throws SQLException {
        String insert = """
                insert into _paraload.indexes (table_id, owner, name, is_unique, positions, descending, source)
                values (?, ?, ?, ?, ?, ?, ?) returning id""";
        Integer[] positions = key.parts().stream().map(IndexKey.Part::column).toArray(Integer[]::new);
        Boolean[] descending =
                key.parts().stream().map(IndexKey.Part::descending).toArray(Boolean[]::new);
        return Sql.query(
                        frontEnd,
                        insert,
                        row -> row.getInt(1),
                        table.id(),
                        owner,
                        name,
                        key.unique(),
                        positions,
                        descending,
                        source)
                .get(0);
    }

    private void dropIndex(TableName name, ClusterTransaction transaction) throws SQLException, SqlError {
        record Dropped(int id, TableName table) {}
        String delete = """
                delete from _paraload.indexes i using _paraload.tables t
                where t.id = i.table_id and i.owner = ? and i.name = ? returning i.id, t.owner, t.name""";
        Sql.RowMapper<Dropped> mapper =
                row -> new Dropped(row.getInt(1), new TableName(row.getString(2), row.getString(3)));
        Dropped index = Sql.query(frontEnd, delete, mapper, name.owner(), name.name()).stream()
                .findFirst()
                .orElseThrow(() -> new SqlError(Kind.NOT_FOUND, "there is no index " + name));
        PostgresDdl ddl = ddl(own(index.table()));
        for (String server : ddl.backEnds()) {
            transaction.onBackEnd(server, ddl.dropIndex(server, index.id()));
        }
        transaction.commitRemoval();
    }

    private StoredTable own(TableName name) throws SQLException, SqlError {
        account.requireToActAs(name.owner(), "change " + name);
        if (!dictionary.locks().tryOwnTable(name)) {
            throw new SqlError(
                    Kind.LOCKED, "the table " + name + " is in use by a load; try again when that has ended");
        }
        return dictionary.findTable(name).orElseThrow(() -> new SqlError(Kind.NOT_FOUND, "there is no table " + name));
    }

    private PostgresDdl ddl(StoredTable table) throws SQLException {
        return new PostgresDdl(
                table, dictionary.rdareas().stream().collect(Collectors.toMap(Rdarea::name, Rdarea::server)));
    }
}
