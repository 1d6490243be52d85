package io.paraload.benchmarks;

import io.paraload.dictionary.Sql;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Locale;

/** The rows of lineitem as DuckDB exports them by default. The files are kept for the next run. */
record Exports(Input lineitem) {
    /** CSV has commas and a header, and Parquet has the table's types. */
    enum Format {
        CSV("CSV"),
        PARQUET("Parquet");

        final String title;

        Format(String title) {
            this.title = title;
        }

        String suffix() {
            return "." + name().toLowerCase(Locale.ROOT);
        }
    }

    Path file(Format format) throws IOException, SQLException {
        return once(format.suffix(), (duckDb, file) -> export(duckDb, "lineitem", file, format));
    }

    /** Its files have equal shares of the rows, in order. */
    Path folder(Format format, int fileCount) throws IOException, SQLException {
        return once(format.suffix() + "-" + fileCount + "-files", (duckDb, folder) -> {
            Files.createDirectories(folder);
            long rowCount = Sql.query(duckDb, "select count(*) from lineitem", row -> row.getLong(1))
                    .get(0);
            for (int i = 0; i < fileCount; i++) {
                String share = "(from lineitem where rowid >= " + rowCount * i / fileCount + " and rowid < "
                        + rowCount * (i + 1) / fileCount + ")";
                export(
                        duckDb,
                        share,
                        folder.resolve(String.format(Locale.ROOT, "part-%05d%s", i, format.suffix())),
                        format);
            }
        });
    }

    private static void export(Connection duckDb, String rows, Path file, Format format) throws SQLException {
        Sql.execute(duckDb, "copy " + rows + " to " + Psql.quote(file) + " (format " + format.name() + ")");
    }

    private interface Content {
        void write(Connection duckDb, Path target) throws IOException, SQLException;
    }

    private Path once(String suffix, Content content) throws IOException, SQLException {
        Path target = Path.of(lineitem.file() + suffix);
        if (Files.exists(target)) {
            return target;
        }
        Path unfinished = Path.of(target + ".new");
        try (Connection duckDb = DriverManager.getConnection("jdbc:duckdb:")) {
            Sql.execute(duckDb, "set autoinstall_known_extensions = false");
            Sql.execute(duckDb, "create table lineitem (" + Lineitem.COLUMNS.toLowerCase(Locale.ROOT) + ")");
            Sql.execute(
                    duckDb,
                    "copy lineitem from " + Psql.quote(lineitem.file())
                            + " (delimiter '|', quote '', header false, auto_detect false)");
            content.write(duckDb, unfinished);
        }
        return Files.move(unfinished, target);
    }
}
