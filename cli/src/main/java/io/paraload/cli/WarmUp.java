package io.paraload.cli;

import io.paraload.protocol.ClassPreloader;
import java.security.GeneralSecurityException;
import java.util.List;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;

/** Readies what {@code --db} will need, on a core that is idle while the command reads its options and the catalog. */
final class WarmUp {
    /** As in a login with SCRAM, whose first run in a JVM is ten times as slow as its later ones. */
    private static final int SCRAM_ITERATIONS = 4096;

    static final List<String> FOR_THE_LOGIN = List.of(
            "org.postgresql.Driver",
            "org.postgresql.ds.PGSimpleDataSource",
            "org.postgresql.jdbc.PgConnection",
            "org.postgresql.core.v3.ConnectionFactoryImpl",
            "org.postgresql.core.v3.QueryExecutorImpl");

    static final List<String> FOR_THE_LOAD = List.of(
            "org.postgresql.jdbc.PgPreparedStatement",
            "org.postgresql.jdbc.PgResultSet",
            "org.postgresql.jdbc.PgDatabaseMetaData",
            "org.postgresql.jdbc.ArrayDecoding",
            "org.postgresql.jdbc.ArrayEncoding",
            "io.paraload.coordinator.input.Encodings",
            "io.paraload.coordinator.input.Structure",
            "io.paraload.coordinator.input.Headings",
            "io.paraload.format.CsvRowDecoder",
            "io.paraload.format.internal.pgtext.PgParsers",
            "io.paraload.protocol.message.Task",
            "io.paraload.protocol.message.Result",
            "com.zaxxer.hikari.HikariDataSource",
            "com.zaxxer.hikari.pool.HikariPool",
            "com.zaxxer.hikari.pool.ProxyFactory",
            "io.paraload.worker.Worker",
            "io.paraload.worker.TaskRun",
            "io.paraload.worker.Pipeline",
            "io.paraload.coordinator.internal.decide.LoadState",
            "io.paraload.coordinator.split.ChunkSplitter");

    private WarmUp() {}

    static void start() {
        Thread thread = new Thread(WarmUp::run, "warm-up");
        thread.setDaemon(true);
        thread.start();
    }

    private static void run() {
        try {
            ClassPreloader.preload(FOR_THE_LOGIN);
            SecretKeyFactory.getInstance("PBKDF2WithHmacSHA256")
                    .generateSecret(new PBEKeySpec(new char[] {'x'}, new byte[16], SCRAM_ITERATIONS, 256));
            ClassPreloader.preload(FOR_THE_LOAD);
        } catch (GeneralSecurityException ignored) {
            // A login that needs it will say so.
        }
    }
}
