package io.paraload.coordinator.internal.infer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.format.DateOrder;
import io.paraload.format.TextEncoding;
import io.paraload.format.internal.textfile.Syntax;
import io.paraload.format.internal.textfile.TextFormat;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;

class UsualRowsTest {
    private static final List<String> VALUES =
            List.of(("0 7 -7 12345678 123456789 999999999999999999 9223372036854775808 0.5 1.250 -12345678.123456789"
                            + " 1e5 2025-01-31 2024-02-29 true")
                    .split(" ", -1));
    private static final String STRAYS = "0123456789.-+e:/ x\u00e9";

    /** The rows that it passes over must be ones in which a look at each field finds nothing new. */
    @Test
    void noRowWithANewKindOfValueIsUsual() {
        Random random = new Random(1);
        ValueKinds values = new ValueKinds(DateOrder.UNKNOWN);
        TextFormat format =
                new TextFormat(Syntax.csv(TextEncoding.UTF_8, ','), List.of(), List.of(""), false, Set.of());
        int usualCount = 0;
        for (int run = 0; run < 100_000; run++) {
            int[] seen = new int[2];
            List<String> fields = new ArrayList<>();
            for (int field = 0; field < seen.length; field++) {
                String value = VALUES.get(random.nextInt(VALUES.size()));
                seen[field] = ValueKinds.BARE
                        | kindOf(values, value)
                        | kindOf(values, VALUES.get(random.nextInt(VALUES.size())));
                int place = random.nextInt(value.length() + 1);
                fields.add(
                        random.nextBoolean()
                                ? value
                                : value.substring(0, place)
                                        + STRAYS.charAt(random.nextInt(STRAYS.length()))
                                        + value.substring(Math.min(value.length(), place + random.nextInt(3))));
            }
            UsualRows rows = new UsualRows(format, values, seen);
            rows.update();
            String row = String.join(",", fields);
            // What follows the row must not count.
            if (rows.has((row + "123").getBytes(UTF_8), 0, row.getBytes(UTF_8).length)) {
                usualCount++;
                for (int field = 0; field < seen.length; field++) {
                    int known = seen[field] | ((seen[field] & ValueKinds.POINT) != 0 ? ValueKinds.POINT_OR_GROUP : 0);
                    assertThat(kindOf(values, fields.get(field)) & ~known)
                            .as(row)
                            .isZero();
                }
            }
        }
        assertThat(usualCount).isGreaterThan(25_000);
    }

    private static int kindOf(ValueKinds values, String value) {
        byte[] bytes = value.getBytes(UTF_8);
        return values.of(bytes, 0, bytes.length);
    }
}
