package io.paraload.cli.load;

import io.paraload.cli.Command;
import io.paraload.cli.Refusal;
import io.paraload.cli.UserText;
import io.paraload.cli.cluster.Cluster;
import io.paraload.cli.internal.control.ReorganizeControl;
import io.paraload.cli.internal.control.ServerNames;
import io.paraload.coordinator.IndexBuilder;
import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.Recovery;
import io.paraload.coordinator.ReturnCode;
import io.paraload.coordinator.TableAccess;
import io.paraload.dictionary.Account;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Indexes;
import io.paraload.dictionary.Password;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.internal.ddl.PostgresText;
import io.paraload.dictionary.internal.ddl.Rewrites;
import io.paraload.dictionary.table.Names;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableName;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;

@CommandLine.Command(
        name = "pdrorg",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "Reorganizes, unloads or reloads a table, or builds its indexes.",
        footer = {
            "",
            "Examples:",
            "  echo 'unload /data/sales.dat' > unld.ctl",
            "  pdrorg -t SALES unld.ctl",
            "  pdrorg -k unld -W extdat -t SALES unld.ctl",
            "  pdrorg -k ixmk -t SALES",
            "",
            "Returns 0, or 4 if the format could not hold some rows, or 8 if it fails."
        })
public final class ReorganizeCommand extends Command {
    private static final Duration LOCK_WAIT = Duration.ofMinutes(3);

    /** Running loads queue behind this wait, and must not lose their locks by it. */
    private static final Duration DICTIONARY_LOCK_WAIT = Duration.ofSeconds(2);

    @Mixin
    private ReorganizeOptions options = new ReorganizeOptions();

    public ReorganizeCommand() {}

    @Override
    protected ReturnCode run() throws Refusal, IOException, SQLException {
        options.check();
        Cluster cluster = cluster();
        Path controlFile = options.controlFile;
        ReorganizeControl control = new ReorganizeControl(
                String.valueOf(controlFile),
                controlFile == null ? "" : UserText.read(controlFile, "the control file", cluster.encoding(), 1),
                ServerNames.of(cluster));
        String user = options.otherUser == null ? user() : Names.fold(options.otherUser);
        Password password = options.otherUser == null ? password() : PasswordPrompt.ask(user);
        ReturnCode code = options.job.equals("reld")
                ? new Reload(cluster, options, control, out, err).run(tableOf(user), user, password)
                : runOnServers(cluster, control, user, password);
        out.println("KFPL00719-I pdrorg ended, return code=" + code.value());
        return code;
    }

    private TableName tableOf(String user) throws Refusal {
        if (options.table.matches("(.*\\.)?all") && options.job.matches("rorg|reld")) {
            throw new Refusal("-t " + options.table + " (a whole schema) is not supported; run pdrorg for each table");
        }
        return TableName.parse(options.table, user)
                .orElseThrow(() -> new Refusal("'" + options.table + "' is not a name of the form [OWNER.]TABLE"));
    }

    private ReturnCode runOnServers(Cluster cluster, ReorganizeControl control, String user, Password password)
            throws Refusal, IOException, SQLException {
        limitTime(control.options.get("exectime"));
        try (Dictionary dictionary = Dictionary.open(cluster.servers())) {
            Account account = dictionary.users().signIn(user, password);
            if (options.isForDictionary()) {
                account.requireToActAs(Account.ADMINISTRATOR, "reorganize the dictionary");
                reorganizeDictionary(dictionary);
                return ReturnCode.NORMAL;
            }
            TableAccess access = new TableAccess(dictionary);
            StoredTable stored = access.share(tableOf(user));
            dictionary.users().require(account, stored.definition().name(), rights());
            boolean changes = !options.job.equals("unld");
            List<String> names = options.rdarea() == null
                    ? access.lockRows(stored, changes)
                    : access.lock(stored, options.rdarea(), changes);
            Recovery.settleOrphans(dictionary).forEach(err::println);
            List<Rdarea> rdareas = dictionary.rdareas().stream()
                    .filter(place -> names.contains(place.name()))
                    .toList();
            switch (options.job) {
                case "unld" -> {
                    return new Unload(options, control, out, err)
                            .run(dictionary, stored, rdareas, options.order(dictionary, stored), LOCK_WAIT);
                }
                case "rorg" -> reorganize(dictionary, stored, rdareas, control);
                default -> build(dictionary, stored, names, control);
            }
            return ReturnCode.NORMAL;
        } catch (LoadFailure failure) {
            throw new Refusal(String.valueOf(failure.getMessage()), failure);
        }
    }

    private List<String> rights() {
        return switch (options.job) {
            case "rorg" -> List.of("SELECT", "INSERT", "DELETE");
            case "unld" -> List.of("SELECT");
            default -> List.of("INSERT");
        };
    }

    /** These jobs can stop at any moment without harm to the table. */
    private void limitTime(String minutes) {
        if (!minutes.matches("0*")) {
            CompletableFuture.delayedExecutor(Long.parseLong(minutes), TimeUnit.MINUTES)
                    .execute(() -> {
                        refuse("exectime=" + minutes + " has expired, so pdrorg was stopped. The table has all its"
                                + " rows, but an unload file may not");
                        System.exit(ReturnCode.ERROR.value());
                    });
        }
    }

    private void reorganize(Dictionary dictionary, StoredTable stored, List<Rdarea> rdareas, ReorganizeControl control)
            throws SQLException, IOException, Refusal {
        Indexes.Index order = options.order(dictionary, stored);
        try (Connection frontEnd = dictionary.servers().frontEnd().connect()) {
            // Else a row that an UPDATE moves between RDAREAs could be in the file twice, or not at all.
            if (rdareas.size() > 1) {
                Sql.execute(
                        frontEnd,
                        "begin; set local lock_timeout = " + LOCK_WAIT.toMillis() + "; lock table only "
                                + PostgresText.name(stored.definition().name()) + " in exclusive mode");
            }
            new Unload(options, control, out, err).run(dictionary, stored, rdareas, order, LOCK_WAIT);
        }
        List<Indexes.Index> indexes = dictionary.indexes().of(stored);
        int indexFillFactor = control.options.fillFactor("idxfree");
        List<Indexes.Build> rewrites = new Rewrites(
                        stored, indexes, control.options.fillFactor("tblfree"), indexFillFactor)
                .in(rdareas, order);
        IndexBuilder builder = new IndexBuilder(dictionary, stored, LOCK_WAIT);
        builder.run(rewrites);
        if (!options.defersIndexes() && dictionary.indexes().arePending(stored)) {
            builder.build(indexes, rdareas.stream().map(Rdarea::name).toList(), false, indexFillFactor);
        }
        out.println("Reorganized " + rewrites.size() + (rewrites.size() == 1 ? " partition" : " partitions") + " of "
                + stored.definition().name());
    }

    private void reorganizeDictionary(Dictionary dictionary) throws SQLException {
        try (Connection frontEnd = dictionary.servers().frontEnd().connect()) {
            List<String> tables = Sql.query(
                    frontEnd,
                    "select oid::regclass from pg_class where relnamespace = '_paraload'::regnamespace and relkind = 'r'",
                    row -> row.getString(1));
            Sql.execute(frontEnd, "set lock_timeout = " + DICTIONARY_LOCK_WAIT.toMillis());
            Sql.execute(frontEnd, tables.stream().map("vacuum full "::concat).toList());
            out.println("Reorganized " + tables.size() + " tables of the dictionary; no file is written");
        }
    }

    private void build(Dictionary dictionary, StoredTable stored, List<String> rdareas, ReorganizeControl control)
            throws SQLException, IOException, Refusal {
        List<Indexes.Index> all = dictionary.indexes().of(stored);
        for (String name : control.indexes) {
            if (!name.equals("*") && all.stream().noneMatch(index -> name.equals(index.name()))) {
                throw new Refusal(stored.definition().name() + " has no index " + name);
            }
        }
        boolean every = control.indexes.isEmpty() || control.indexes.contains("*");
        List<Indexes.Index> chosen = all.stream()
                .filter(index -> every || control.indexes.contains(index.name()))
                .toList();
        boolean anew = !options.job.equals("ixmk");
        boolean builds = anew || dictionary.indexes().arePending(stored);
        out.println("KFPL00715-I " + (builds ? "building " : "nothing is pending; checking ") + chosen.size()
                + (chosen.size() == 1 ? " index" : " indexes") + " of "
                + stored.definition().name());
        int count = new IndexBuilder(dictionary, stored, LOCK_WAIT)
                .build(chosen, rdareas, anew, control.options.fillFactor("idxfree"));
        out.println("KFPL00716-I " + count + " indexes of partitions are in place");
    }
}
