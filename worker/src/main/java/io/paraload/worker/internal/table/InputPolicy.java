package io.paraload.worker.internal.table;

import io.paraload.protocol.message.CsvSpec;
import io.paraload.protocol.message.Task;
import java.util.Set;

/**
 * What a task's input asks of the server, whatever its format.
 *
 * @param refusalsAreRejects whether a row that the server refuses is rejected, where it would else fail the task
 * @param serverParsingReason why the server must parse the values from their text, or empty
 * @param timeZone the session's, or empty for the server's own
 * @param dateOrder as {@code DateStyle} spells it, or empty for the server's own
 * @param columnsInFileOrder whether the task lists the columns as the file has them, and not as the table does
 */
public record InputPolicy(
        boolean refusalsAreRejects,
        String serverParsingReason,
        String timeZone,
        String dateOrder,
        boolean columnsInFileOrder) {
    private static final Set<String> DATE_ORDERS = Set.of("DMY", "MDY", "YMD");

    public static InputPolicy of(Task task) {
        CsvSpec csv = task.getCsv();
        return new InputPolicy(
                task.hasCsv(),
                csv.getTextReason(),
                csv.getTimeZone(),
                DATE_ORDERS.contains(csv.getDateOrder()) ? csv.getDateOrder() : "",
                task.hasCsv());
    }

    public boolean serverParsesValues() {
        return !serverParsingReason.isEmpty();
    }
}
