package io.paraload.coordinator.internal.reject;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.paraload.coordinator.RejectCause;
import io.paraload.protocol.message.Reject;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RejectCausesTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'O'Brien; Jr: 2' is not a number                           | the value is not a number
            '' means null; --null '' reads it as null                  | the value means null
            '1', 'b' meets the storage condition of no RDAREA          | the value, ... meets the storage condition of no RDAREA
            'x' is out of the column's range, INTEGER                  | the value is out of the column's range, INTEGER
            it violates unique constraint "t_pkey": Key (k)=(1) exists | it violates unique constraint "t_pkey"
            value "99999" is out of range                              | value ... is out of range
            it violates unique constraint "t1_p2_i3": Key (k)=(1)      | it violates unique constraint ...
            the row has 2 fields (by its quotes, it takes 9 lines)     | the row has 2 fields
            """)
    void aCauseLacksItsValues(String message, String reason) {
        assertThat(RejectCauses.withoutValues(message)).isEqualTo(reason);
    }

    private static void add(RejectCauses causes, long line, String message) {
        causes.add(
                Reject.newBuilder()
                        .setLine(line)
                        .setErrorNumber(4)
                        .setCause(message)
                        .setRecord(ByteString.copyFromUtf8("row " + line + "\r\n"))
                        .build(),
                () -> "",
                UTF_8);
    }

    @Test
    void theCommonestComesFirstWithItsEarliestRows() {
        RejectCauses causes = new RejectCauses();
        add(causes, 1, "'a' is rare");
        for (long line : new long[] {7, 8, 9, 2, 10}) {
            add(causes, line, "'" + line + "' is common");
        }

        assertThat(causes.list()).extracting(RejectCause::rowCount).containsExactly(5L, 1L);
        assertThat(causes.list().get(0).samples())
                .extracting(RejectCause.Sample::record)
                .containsExactly("row 2", "row 7", "row 8");
        assertThat(RejectCauses.sum(causes.list(), causes.list()))
                .extracting(RejectCause::rowCount)
                .containsExactly(10L, 2L);
    }

    @Test
    void causesPastTheLimitAreCountedTogether() {
        RejectCauses causes = new RejectCauses();
        for (int line = 1; line <= RejectCauses.MAX_CAUSES + 50; line++) {
            add(causes, line, "trigger says " + line);
        }

        assertThat(causes.list()).hasSize(RejectCauses.MAX_CAUSES + 1);
        assertThat(causes.list().get(0))
                .extracting(RejectCause::reason, RejectCause::rowCount)
                .containsExactly("other causes", 50L);
    }
}
