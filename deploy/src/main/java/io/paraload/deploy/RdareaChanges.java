package io.paraload.deploy;

import io.paraload.cli.Refusal;
import io.paraload.cli.internal.rdarea.LoadWait;
import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.internal.backup.Initialization;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.RdareaStates;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.internal.SystemRdareas;
import io.paraload.dictionary.sql.RdareaStatement;
import io.paraload.dictionary.sql.SqlError;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/** Runs the control file of pdmod. */
final class RdareaChanges {
    private final Dictionary dictionary;
    private final RdareaStates states;
    private final SystemRdareas system;
    private final Consumer<String> out;

    /** Emptied together at the end, since a foreign key may refer from each of them to another. */
    private final Set<String> initialized = new LinkedHashSet<>();

    RdareaChanges(Dictionary dictionary, Consumer<String> out) {
        this.dictionary = dictionary;
        this.states = dictionary.rdareaStates();
        this.system = new SystemRdareas(dictionary.connection());
        this.out = out;
    }

    void run(RdareaScript script, List<String> servers) throws Refusal, IOException, SQLException {
        List<String> mistakes = new ArrayList<>();
        try {
            script.run(servers, this::run);
        } catch (Refusal some) {
            mistakes.add(String.valueOf(some.getMessage()));
        }
        try {
            initialize(List.copyOf(initialized));
        } catch (Refusal | LoadFailure | SQLException failure) {
            mistakes.add("cannot initialize " + String.join(", ", initialized) + ": "
                    + (failure instanceof SQLException server ? Server.describe(server) : failure.getMessage()));
        }
        Refusal.ifAny(mistakes);
    }

    private void run(RdareaStatement statement) throws SQLException, SqlError {
        if (statement instanceof RdareaStatement.Create create) {
            Rdarea rdarea = create.rdarea();
            if (system.has(rdarea.name()) || !states.add(rdarea, create.users())) {
                throw taken(rdarea.name());
            }
            out.accept("Made the RDAREA " + rdarea.name() + " on " + rdarea.server() + ".");
        } else if (statement instanceof RdareaStatement.CreateSystem create) {
            String name = create.rdarea().name();
            if (find(name).isPresent()) {
                throw taken(name);
            }
            system.add(create.rdarea(), create.type());
            out.accept("Nothing to make: " + name
                    + " would hold the dictionary, which is stored on the front end. Commands accept its name.");
        } else if (statement instanceof RdareaStatement.Remove remove) {
            if (!system.remove(remove.name())) {
                states.remove(remove.name());
            }
            initialized.remove(remove.name());
            out.accept("Removed the RDAREA " + remove.name() + ".");
        } else if (statement instanceof RdareaStatement.Initialize initialize) {
            requireClosed(initialize.name());
            initialized.add(initialize.name());
        } else {
            out.accept("Nothing to do: " + ((RdareaStatement.Needless) statement).reason() + ".");
        }
    }

    private static SqlError taken(String name) {
        return new SqlError(SqlError.Kind.ALREADY_DEFINED, "there is already an RDAREA " + name);
    }

    private Optional<RdareaStates.State> find(String name) throws SQLException {
        return states.all().stream()
                .filter(state -> state.rdarea().name().equals(name))
                .findFirst();
    }

    private void requireClosed(String name) throws SQLException, SqlError {
        if (system.has(name)) {
            throw new SqlError(SqlError.Kind.INVALID, name + " is a system RDAREA, which cannot be initialized");
        }
        if (find(name)
                .orElseThrow(() -> new SqlError(SqlError.Kind.NOT_FOUND, "there is no RDAREA " + name))
                .isOpen()) {
            throw new SqlError(
                    SqlError.Kind.INVALID,
                    name + " is open, and this would delete its rows; close it first with pdhold -r " + name + " -c");
        }
    }

    private void initialize(List<String> names) throws Refusal, LoadFailure, IOException, SQLException {
        if (!names.isEmpty()) {
            LoadWait.lock(dictionary, names, LoadWait.DEFAULT, out).forEach(out);
            new Initialization(dictionary, names).run(out).forEach(notice -> out.accept(notice.line()));
            names.forEach(name -> out.accept("Initialized the RDAREA " + name + ", which is empty and still closed."));
        }
    }
}
