package io.paraload.coordinator.internal.url;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InputUrlTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            https://h/data/       | https://h/data/a.csv           | true
            https://h/data        | HTTPS://H:443/data/x/a.csv?s=1 | true
            https://h/data/a.csv  | https://h/data/a.csv           | true
            https://h             | https://h/a..b/..c             | true
            s3://b/in             | s3://b/in/a b.csv              | true
            https://h/data        | https://h/data-secret/a.csv    | false
            https://h/data/       | http://h/data/a.csv            | false
            https://h/data/       | https://h:8443/data/a.csv      | false
            https://h             | https://h.example.com/a.csv    | false
            https://h             | https://h@other/a.csv          | false
            https://h/data/       | https://h/data/../a.csv        | false
            https://h/data/       | https://h/data/%2E%2e/a.csv    | false
            https://h/data/       | https://h/data/x%2f..%2f..%2fa | false
            https://h/data/       | https://h/data/%252e%252e/a    | false
            https://h/data/       | https://h/data/..;/a.csv       | false
            https://h/data/       | https://h/data/..\\a.csv       | false
            s3://b                | s3://b2/a.csv                  | false
            s3://b/in/            | s3://b/in/../a.csv             | false
            """)
    void aPrefixCoversItsFolderAndNothingElse(String prefix, String url, boolean covered) {
        assertThat(InputUrl.parse(url).isWithin(InputUrl.parse(prefix))).isEqualTo(covered);
    }

    @Test
    void aMessageShowsNeitherTheLoginNorTheQuery() {
        InputUrl url = InputUrl.parse("https://ann:p@ss%21@h:8443/売上 1.csv?sig=a%2Fb#top");
        assertThat(url).hasToString("https://h:8443/%E5%A3%B2%E4%B8%8A%201.csv?...");
        assertThat(url.withoutLogin()).endsWith(".csv?sig=a%2Fb").doesNotContain("ann");
        assertThat(url.decodedLogin()).asString(UTF_8).isEqualTo("ann:p@ss!");
        assertThatThrownBy(() -> InputUrl.parse("s3://key:secret@b/a"))
                .message()
                .doesNotContain("secret");
    }

    @Test
    void aRedirectTakesTheLoginOnlyToTheSameServer() throws Exception {
        InputUrl url = InputUrl.parse("https://ann:pw@h/a/b.csv?x=1");
        assertThat(url.resolve("../c d.csv?y=2").withoutLogin()).isEqualTo("https://h/c%20d.csv?y=2");
        assertThat(url.resolve("/c.csv").login()).isEqualTo("ann:pw");
        assertThat(url.resolve("//other/c.csv").login()).isEmpty();
    }
}
