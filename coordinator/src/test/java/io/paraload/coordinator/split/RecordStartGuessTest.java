package io.paraload.coordinator.split;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.format.TextEncoding;
import io.paraload.format.internal.textfile.Syntax;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RecordStartGuessTest {
    /** A wrong guess costs a second reading of the whole input, so usual files must need none. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "1,plain,text\n",
                "1,\"quoted\",\"\"\r\n",
                "1,\"two\nlines\",x\n",
                "1,\"holds\n2,whole,records\n3,\"\"and quotes\"\",x\n\",x\n",
                "\"1\",\",begins with a comma\nand ends with one,\",\"x\"\n",
                "1,a 5\" disk,x\n",
                "1,\"{\"\"a\"\":\n[1,\n2]}\"\n"
            })
    void aUsualFileIsGuessedRightFromEveryLine(String record) {
        byte[] bytes = record.repeat(6).getBytes(UTF_8);
        RecordStartGuess guess = new RecordStartGuess(Syntax.csv(TextEncoding.UTF_8, ','));
        for (int line = 1; line <= 2 * record.length(); line++) {
            if (bytes[line - 1] == '\n') {
                int next = (line + record.length() - 1) / record.length() * record.length();
                assertThat(guess.find(bytes, line, bytes.length))
                        .as("from %d", line)
                        .isEqualTo(next);
            }
        }
    }
}
