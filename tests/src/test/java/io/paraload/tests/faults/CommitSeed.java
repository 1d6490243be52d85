package io.paraload.tests.faults;

import io.paraload.tests.fixtures.Run;
import java.nio.file.Path;

/** A seed that changes with each commit, so that samples cover everything in time, and yet a commit's run can be repeated. */
final class CommitSeed {
    private static final long WITHOUT_GIT = 1;
    private static final int DIGITS = 8;

    private CommitSeed() {}

    static long of(Path checkout) throws Exception {
        // Through the shell, so that a missing git is an exit code like any other.
        Run.Ending head = Run.of("sh", "-c", "git -C \"$0\" rev-parse HEAD 2> /dev/null", checkout.toString());
        return head.code() == 0 ? Long.parseLong(head.output().substring(0, DIGITS), 16) : WITHOUT_GIT;
    }
}
