package io.paraload.worker.internal.session;

import io.paraload.format.RowFault;
import io.paraload.protocol.message.Duplicates;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.postgresql.util.ServerErrorMessage;

/**
 * An error of the server's that may be one row's fault.
 *
 * @param constraint the table and the constraint that the row violates, with a space between; or ""
 * @param line of the COPY, from 1, or 0. It is only a hint, as {@link CopyContext} explains
 */
public record ServerRowError(String state, RowFault fault, String constraint, int line) {
    /** Bad data, a broken constraint, a limit such as an index entry's, a type's own syntax, or what a trigger raises. */
    private static final Pattern OF_A_ROW =
            Pattern.compile("(?!2200H)(2[23]|44|54|P0|3[89]|[U-Z].)...|42601|42602|42704|45000");

    private static final Set<String> DUPLICATE_STATES = Set.of("23505", "23P01");

    public static boolean isOne(SQLException failure, Duplicates duplicates) {
        String state = String.valueOf(failure.getSQLState());
        ServerErrorMessage said = ServerErrors.said(failure);
        // Where a trigger has changed a row that is outside its partition's bounds, that is "not supported".
        return said != null
                && (OF_A_ROW.matcher(state).matches()
                        || (state.equals("0A000") && "ExecBRInsertTriggers".equals(said.getRoutine())))
                && !(DUPLICATE_STATES.contains(state) && duplicates == Duplicates.DUPLICATES_FAIL);
    }

    public static ServerRowError of(SQLException failure) {
        String state = String.valueOf(failure.getSQLState());
        ServerErrorMessage said = ServerErrors.said(failure);
        if (said == null) {
            return new ServerRowError(
                    state, new RowFault(RowFault.BAD_VALUE, "", String.valueOf(failure.getMessage())), "", 0);
        }
        CopyContext context = CopyContext.of(said);
        String cause = said.getMessage()
                + (said.getDetail() != null
                                && (ServerErrors.KEY_STATES.contains(state)
                                        || state.startsWith("22")
                                        || "ExecFindPartition".equals(said.getRoutine()))
                        ? ": " + said.getDetail()
                        : "");
        RowFault fault = new RowFault(
                DUPLICATE_STATES.contains(state)
                        ? RowFault.DUPLICATE
                        : state.equals("23502")
                                ? RowFault.NULL_NOT_ALLOWED
                                : state.equals("23514") && said.getConstraint() == null
                                        ? RowFault.NO_RDAREA
                                        : RowFault.BAD_VALUE,
                context.column().orElse(Objects.requireNonNullElse(said.getColumn(), "")),
                oneLine(cause));
        String constraint = said.getConstraint() == null ? "" : said.getTable() + " " + said.getConstraint();
        return new ServerRowError(state, fault, constraint, context.line());
    }

    private static String oneLine(String cause) {
        int maxLength = 300;
        return (cause.length() > maxLength ? cause.substring(0, maxLength) + "..." : cause)
                .replaceAll("\\p{Cntrl}", " ");
    }

    /** Whether the row refers to one of its own table that is not there, and may yet come. */
    public boolean lacksOwnRow(List<String> selfReferences) {
        return state.equals("23503") && selfReferences.contains(constraint);
    }
}
