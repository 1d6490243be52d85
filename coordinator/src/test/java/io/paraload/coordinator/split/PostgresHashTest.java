package io.paraload.coordinator.split;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** The expected values are a real server's. Their file begins with the query that gave them. */
class PostgresHashTest {
    private static final int MODULUS = 1009;

    /** One for all cases, as a router has one for all rows. */
    private static final PostgresHash HASH = new PostgresHash();

    @ParameterizedTest
    @CsvFileSource(resources = "postgres-hashes.csv")
    void agreesWithTheServer(String kind, String value, long expected) {
        long actual =
                switch (kind) {
                    case "integer" -> HASH.ofInt(Integer.parseInt(value));
                    case "bigint" -> HASH.ofLong(Long.parseLong(value));
                    case "float" -> HASH.ofDouble(Double.parseDouble(value));
                    case "bytes" -> ofBytesAmongOthers(value.substring("0x".length()));
                    case "remainder" -> remainderOf(value.split(" ", -1));
                    default -> throw new IllegalArgumentException(kind);
                };

        assertThat(actual).isEqualTo(expected);
    }

    private static long ofBytesAmongOthers(String hex) {
        return HASH.ofBytes(HexFormat.of().parseHex("ffffff" + hex + "ffffff"), 3, hex.length() / 2);
    }

    private static long remainderOf(String[] key) {
        long hash = 0;
        for (String column : key) {
            hash = PostgresHash.combine(hash, HASH.ofLong(Long.parseLong(column)));
        }
        return Long.remainderUnsigned(hash, MODULUS);
    }
}
