package io.paraload.worker.internal.table;

import io.paraload.worker.internal.session.Session;
import java.io.IOException;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/**
 * Runs the checks that would wait for the commit, when no row can be rejected any more. They stay deferred while a
 * statement runs, since the user's triggers may rely on that.
 */
public final class DeferredChecks {
    public static final String RUN = "set constraints all immediate";

    /** SET CONSTRAINTS has no way back to the modes as declared, except to name them. */
    private static final String DECLARED_MODES = """
            select 'set constraints all deferred'
                   || coalesce('; set constraints ' || string_agg(distinct format('%s.%I', connamespace::regnamespace, conname), ', ')
                               || ' immediate', '')
            from pg_constraint
            where condeferrable and not condeferred and has_schema_privilege(connamespace, 'USAGE')
              and not pg_is_other_temp_schema(connamespace)""";

    private final Session session;
    private @Nullable Boolean any;
    private @Nullable String declaredModes;

    public DeferredChecks(Session session) {
        this.session = session;
    }

    /** Throws what the commit would. Unless that is rolled back, {@link #deferAgain} must follow. */
    public void run() throws SQLException {
        if (areAny()) {
            session.run(RUN);
        }
    }

    public void deferAgain() throws SQLException, IOException {
        String known = declaredModes;
        // Someone may have dropped one of those that are named.
        if (areAny()
                && (known == null
                        || session.attempt(() -> session.run(known), true).isPresent())) {
            session.run(readModes());
        }
    }

    private String readModes() throws SQLException {
        String read = session.list(DECLARED_MODES, row -> row.getString(1)).get(0);
        declaredModes = read;
        return read;
    }

    /** Both steps as statements of PL/pgSQL, each with its semicolon. */
    public String asStatements() throws SQLException {
        return areAny() ? RUN + "; " + readModes() + ";" : "";
    }

    public void runAndDeferAgain() throws SQLException, IOException {
        run();
        deferAgain();
    }

    /** In the whole database, since a trigger may write anywhere. */
    private boolean areAny() throws SQLException {
        if (any == null) {
            any = session.finds("select from pg_trigger where tginitdeferred limit 1");
        }
        return any;
    }
}
