package io.paraload.cli.rdarea;

import io.paraload.cli.Command;
import io.paraload.cli.Refusal;
import io.paraload.cli.TimeLimit;
import io.paraload.cli.internal.rdarea.KnownRdareas;
import io.paraload.cli.internal.rdarea.LoadWait;
import io.paraload.cli.internal.rdarea.RdareaNames;
import io.paraload.coordinator.ReturnCode;
import io.paraload.dictionary.Account;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.RdareaStates.Hold;
import io.paraload.dictionary.RdareaStates.State;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The commands that hold, release, open and close RDAREAs. Each returns 4 if it fails for some, and 8 if for all. */
public abstract sealed class StateCommand extends Command {
    @Option(names = "-r", required = true, paramLabel = "RDAREA,...", description = RdareaNames.DESCRIPTION)
    private String names = "";

    @Mixin
    private final TimeLimit timeLimit = new TimeLimit();

    StateCommand() {}

    /** Throws if the RDAREA cannot get there from where it is. */
    abstract State next(State state) throws Refusal;

    /** Whether a load that is running could be harmed by the change, or harm what it is for. */
    abstract boolean awaitsLoads() throws Refusal;

    @Override
    protected ReturnCode run() throws Refusal, SQLException {
        timeLimit.start(this::refuse);
        boolean awaits = awaitsLoads();
        List<String> mistakes = new ArrayList<>();
        int doneCount = 0;
        try (Dictionary dictionary = Dictionary.open(cluster().servers())) {
            signIn(dictionary).requireToActAs(Account.ADMINISTRATOR, "change the state of an RDAREA");
            if (awaits) {
                KnownRdareas before = new KnownRdareas(dictionary, note -> {});
                List<String> chosen = before.forTables(before.choose(names, false, unknown -> {}));
                Refusal.ifAny(LoadWait.lock(dictionary, chosen, LoadWait.DEFAULT, out::println));
            }
            KnownRdareas known = new KnownRdareas(dictionary, err::println);
            for (State state : known.choose(names, false, mistakes::add)) {
                try {
                    change(known, state);
                    doneCount++;
                } catch (Refusal refusal) {
                    mistakes.add(
                            state.rdarea().name() + " is " + RdareaNames.status(state) + "; " + refusal.getMessage());
                }
            }
        }
        mistakes.forEach(this::refuse);
        return doneCount == 0 ? ReturnCode.ERROR : mistakes.isEmpty() ? ReturnCode.NORMAL : ReturnCode.WARNING;
    }

    private void change(KnownRdareas known, State state) throws Refusal, SQLException {
        if (known.isGuessed(state)) {
            return;
        }
        State next = next(state);
        known.set(next);
        out.println(state.rdarea().name() + (next.equals(state) ? " is already " : " is now ")
                + RdareaNames.status(next) + ".");
    }

    private static State with(State state, Hold hold, boolean open) {
        return new State(state.id(), state.rdarea(), hold, open);
    }

    private static boolean isForBackup(State state) {
        return state.hold() == Hold.BACKUP || state.hold() == Hold.UPDATABLE_BACKUP;
    }

    @CommandLine.Command(
            name = "pdhold",
            sortOptions = false,
            description =
                    "Holds RDAREAs, once their loads have ended. Only -c, and -b without -u, block loads. SQL clients are never blocked.",
            footer = {"", "Examples:", "  pdhold -r RD1,RD2", "  pdhold -r 'SALES*' -b"})
    public static final class HoldCommand extends StateCommand {
        @Option(names = "-c", description = "Also close them, which blocks loads, unloads and definitions.")
        private boolean closes;

        @Option(names = "-i", description = "Hold them for inquiry.")
        private boolean inquiry;

        @Option(names = "-b", description = "Hold them for a backup, which blocks loads and definitions.")
        private boolean backup;

        @Option(names = "-u", description = "With -b: still allow loads and definitions.")
        private boolean updatable;

        @Option(names = "-w", description = "With -b. No effect: a load is refused, and does not wait.")
        private boolean waits;

        public HoldCommand() {}

        @Override
        boolean awaitsLoads() throws Refusal {
            if (Stream.of(closes, inquiry, backup).filter(given -> given).count() > 1
                    || ((updatable || waits) && !backup)) {
                throw new Refusal("give one of -c, -i and -b at most; -u and -w go with -b");
            }
            return !updatable;
        }

        @Override
        State next(State state) throws Refusal {
            Hold hold =
                    backup ? updatable ? Hold.UPDATABLE_BACKUP : Hold.BACKUP : inquiry ? Hold.INQUIRY : Hold.COMMAND;
            if (state.hold() != Hold.NONE && state.hold() != hold && (backup || isForBackup(state))) {
                throw new Refusal("release it with pdrels first");
            }
            return with(state, hold, state.isOpen() && !closes);
        }
    }

    @CommandLine.Command(
            name = "pdrels",
            sortOptions = false,
            description = "Releases RDAREAs that pdhold held.",
            footer = {"", "Example:", "  pdrels -r ALL -o"})
    public static final class ReleaseCommand extends StateCommand {
        @Option(names = "-o", description = "Also open them.")
        private boolean opens;

        public ReleaseCommand() {}

        @Override
        boolean awaitsLoads() {
            return false;
        }

        @Override
        State next(State state) {
            return with(state, Hold.NONE, state.isOpen() || opens);
        }
    }

    @CommandLine.Command(
            name = "pdopen",
            sortOptions = false,
            description = "Opens RDAREAs that were closed. A hold stays.",
            footer = {"", "Example:", "  pdopen -r RD1"})
    public static final class OpenCommand extends StateCommand {
        public OpenCommand() {}

        @Override
        boolean awaitsLoads() {
            return false;
        }

        @Override
        State next(State state) {
            return with(state, state.hold(), true);
        }
    }

    @CommandLine.Command(
            name = "pdclose",
            sortOptions = false,
            description =
                    "Closes held RDAREAs, once their loads have ended. That blocks loads, unloads and definitions.",
            footer = {"", "Example:", "  pdhold -r RD1; pdclose -r RD1"})
    public static final class CloseCommand extends StateCommand {
        public CloseCommand() {}

        @Override
        boolean awaitsLoads() {
            return true;
        }

        @Override
        State next(State state) throws Refusal {
            if (state.isOpen() && (state.hold() == Hold.NONE || state.hold() == Hold.UPDATABLE_BACKUP)) {
                throw new Refusal(
                        state.hold() == Hold.NONE ? "hold it with pdhold first" : "release it with pdrels first");
            }
            return with(state, state.hold(), false);
        }
    }
}
