package io.paraload.worker.page;

import static io.paraload.worker.testing.TestServer.server;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** The pages of a table that the server has filled itself. */
record ServerPages(String table) {
    static ServerPages load(String definition, List<String> lines) throws SQLException, IOException {
        String table = server().newTableName();
        server().run("create table " + table + " " + definition);
        server().copyCsv(table, lines);
        return new ServerPages(table);
    }

    int xid() throws SQLException {
        return Integer.parseUnsignedInt(server().value("select xmin from " + table + " limit 1"));
    }

    /** COPY may leave empty pages after the last row, which are left out. */
    List<byte[]> heap() throws SQLException {
        int last = Integer.parseInt(server().value("select (max(ctid)::text::point)[0]::integer from " + table));
        List<byte[]> pages = new ArrayList<>();
        for (int block = 0; block <= last; block++) {
            pages.add(server().bytes("select get_raw_page(?, ?)", table, block));
        }
        return pages;
    }

    byte[] visibilityMap() throws SQLException {
        return server().bytes("select get_raw_page(?, 'vm', 0)", table);
    }

    /** All that the server reads in each tuple, but for the number of the command that stored it. */
    static List<String> tuplesOf(List<byte[]> pages) throws SQLException {
        List<String> tuples = new ArrayList<>();
        for (byte[] page : pages) {
            tuples.addAll(
                    server().list("select (to_jsonb(item) - 't_field3')::text from heap_page_items(?) item", page));
        }
        return tuples;
    }

    /** But for the LSN and the checksum, which covers it. */
    static String headerOf(byte[] page) throws SQLException {
        return server().value("select (to_jsonb(header) - 'lsn' - 'checksum')::text from page_header(?) header", page);
    }

    static void assertChecksum(byte[] page, long blockNumber) throws SQLException {
        assertThat(server().value("select checksum from page_header(?)", page))
                .as("block %d", blockNumber)
                .isNotNull()
                .isEqualTo(server().value("select page_checksum(?, ?)", page, blockNumber));
    }
}
