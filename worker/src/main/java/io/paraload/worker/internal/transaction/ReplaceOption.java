package io.paraload.worker.internal.transaction;

import io.paraload.protocol.message.Task;

/** What the user's command calls the option that replaces a table's rows. */
final class ReplaceOption {
    private ReplaceOption() {}

    static String of(Task task) {
        return task.getReplaceOption().isEmpty() ? "-d" : task.getReplaceOption();
    }
}
