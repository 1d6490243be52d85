package io.paraload.cli.internal.sql;

import io.paraload.cli.TextTable;
import java.io.IOException;
import java.io.PrintWriter;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Prints what a statement returns, as a table or as bare CSV. */
public record ResultPrinter(PrintWriter out, boolean csv) {
    static final int FETCHED_ROWS = 5000;
    private static final Set<String> NUMERIC_TYPES = Set.of("int2", "int4", "int8", "numeric", "float4", "float8");

    void print(Statement executed, Reading reading) throws SQLException, IOException {
        ResultSet result = executed.getResultSet();
        if (result == null) {
            printDone(executed.getLargeUpdateCount());
        } else if (csv) {
            printCsv(result);
        } else {
            printTable(result, reading);
        }
        checkOutput();
    }

    void printDone(long count) {
        if (!csv) {
            out.println(count <= 0 ? "done" : "done, " + rows(count));
        }
    }

    private void printCsv(ResultSet result) throws SQLException, IOException {
        int columnCount = result.getMetaData().getColumnCount();
        for (long count = 1; result.next(); count++) {
            for (int column = 1; column <= columnCount; column++) {
                out.print(csvField(result.getString(column)));
                out.print(column < columnCount ? ',' : '\n');
            }
            if (count % FETCHED_ROWS == 0) {
                checkOutput();
            }
        }
    }

    /** As COPY writes it. */
    private static String csvField(@Nullable String value) {
        if (value == null) {
            return "";
        }
        boolean bare = !value.isEmpty() && value.chars().allMatch(character -> ",\"\r\n".indexOf(character) < 0);
        return bare ? value : '"' + value.replace("\"", "\"\"") + '"';
    }

    private void printTable(ResultSet result, Reading reading) throws SQLException, IOException {
        ResultSetMetaData columns = result.getMetaData();
        List<String> headings = new ArrayList<>();
        Set<Integer> numeric = new HashSet<>();
        for (int column = 1; column <= columns.getColumnCount(); column++) {
            headings.add(reading.heading(columns.getColumnLabel(column)));
            if (NUMERIC_TYPES.contains(columns.getColumnTypeName(column))) {
                numeric.add(column - 1);
            }
        }
        TextTable table = new TextTable(headings, numeric);
        long count = 0;
        while (result.next()) {
            List<String> cells = new ArrayList<>();
            for (int column = 1; column <= headings.size(); column++) {
                cells.add(Objects.requireNonNullElse(result.getString(column), ""));
            }
            table.add(cells);
            if (++count % FETCHED_ROWS == 0) {
                table.flushTo(out);
                checkOutput();
            }
        }
        table.flushTo(out);
        out.println("(" + rows(count) + ")");
    }

    private void checkOutput() throws IOException {
        if (out.checkError()) {
            throw new IOException("cannot write to standard output");
        }
    }

    private static String rows(long count) {
        return count + (count == 1 ? " row" : " rows");
    }
}
