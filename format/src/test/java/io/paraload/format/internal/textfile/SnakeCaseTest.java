package io.paraload.format.internal.textfile;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SnakeCaseTest {
    @Test
    void headingsBecomeLowerSnakeCase() {
        assertThat(SnakeCase.namesFor(List.of(
                        " Unit Price ($)",
                        "orderId",
                        "HTTPStatus",
                        "IDs",
                        "Größe",
                        "郵便番号",
                        "_id",
                        "2024",
                        "%",
                        "ctid")))
                .containsExactly(
                        "unit_price",
                        "order_id",
                        "http_status",
                        "ids",
                        "größe",
                        "郵便番号",
                        "_id",
                        "_2024",
                        "column_9",
                        "ctid_");
    }

    @Test
    void aHeadingThatIsANameKeepsIt() {
        assertThat(SnakeCase.namesFor(List.of("A", "a", "a", "a_2"))).containsExactly("a_3", "a", "a_4", "a_2");
    }

    @Test
    void namesAreUniqueAndFitPostgresql() {
        List<String> pieces = List.of("a", "A", "_2", " ", "column_1", "𠮷".repeat(15), "é".repeat(31), "x".repeat(61));
        Random random = new Random(1);
        for (int round = 0; round < 500; round++) {
            List<String> headings = Stream.generate(() -> random.ints(random.nextInt(4), 0, pieces.size())
                            .mapToObj(pieces::get)
                            .collect(joining()))
                    .limit(30)
                    .toList();
            assertThat(SnakeCase.namesFor(headings))
                    .doesNotHaveDuplicates()
                    .allMatch(name -> name.getBytes(UTF_8).length <= 63
                            && UTF_8.newEncoder().canEncode(name));
        }
    }
}
