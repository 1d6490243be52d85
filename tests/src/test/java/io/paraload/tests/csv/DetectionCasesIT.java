package io.paraload.tests.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.api.Format;
import io.paraload.api.Loader;
import io.paraload.api.internal.DatabaseLoad;
import io.paraload.coordinator.LoadResult;
import io.paraload.dictionary.catalog.Database;
import io.paraload.tests.fixtures.OwnDatabase;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Loads the cases in {@code resources/detection}. A case is a paragraph of {@code key: value} lines:
 *
 * <ul>
 *   <li>{@code table}, {@code options} and {@code input}, in which ⇥ is a tab, ⏎ a line feed, ␍ a CR and ␣ a byte order mark.
 *   <li>{@code fill}: a count, or "beyond" for more than the sample holds, and the line that then stands for … in the input.
 *       Rows that begin with 0 are left out of the comparison.
 *   <li>{@code rows}, with ∅ for null; {@code rejected} lines, or their number; {@code skipped} rows; what the load {@code says}.
 *   <li>{@code refused}: a phrase of the failure.
 *   <li>{@code advice}: options that the load must have named, and the rows that it gives with them.
 * </ul>
 */
class DetectionCasesIT {
    private static final int BEYOND_SAMPLE_BYTES = 1_100_000;
    private static final Pattern WORD = Pattern.compile("'([^']*)'|\"([^\"]*)\"|(\\S+)");
    private static OwnDatabase database;

    private record Case(List<String> lines) {
        Stream<String> all(String key) {
            return lines.stream()
                    .filter(line -> line.startsWith(key + ": "))
                    .map(line -> line.substring(key.length() + 2));
        }

        String get(String key) {
            return all(key).findFirst().orElse("");
        }

        String input() {
            String[] fill = get("fill").split(" ", 2);
            String line = fill.length < 2 ? "" : fill[1];
            int count = line.isEmpty()
                    ? 0
                    : fill[0].equals("beyond") ? BEYOND_SAMPLE_BYTES / line.length() : Integer.parseInt(fill[0]);
            return visible(get("input").replace("…", line.repeat(count)));
        }

        @Override
        public String toString() {
            return get("case");
        }
    }

    private record Outcome(LoadResult result, String said, List<String> rejectedLines, String rows) {}

    @BeforeAll
    static void makeDatabase() throws Exception {
        database = new OwnDatabase();
    }

    static List<Case> cases() throws IOException {
        List<Case> cases = new ArrayList<>();
        for (String name : List.of("numbers", "quoting", "formats", "headers", "dates")) {
            try (InputStream file = DetectionCasesIT.class.getResourceAsStream("/detection/" + name + ".txt")) {
                Stream.of(new String(file.readAllBytes(), UTF_8).split("\n\n"))
                        .skip(1)
                        .forEach(paragraph ->
                                cases.add(new Case(paragraph.lines().toList())));
            }
        }
        return cases;
    }

    private static String visible(String text) {
        return text.replace('⇥', '\t').replace('⏎', '\n').replace('␍', '\r').replace('␣', '\uFEFF');
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("cases")
    void isReadAsItWasMeantOrRefused(Case given) throws Exception {
        Outcome outcome = load(given, given.get("options"));
        String rejected = given.get("rejected");
        assertThat(outcome.result().returnCode().value())
                .as(outcome.said())
                .isEqualTo(!given.get("refused").isEmpty() ? 8 : rejected.isEmpty() ? 0 : 4);
        assertThat(outcome.rows()).as(outcome.said()).isEqualTo(visible(given.get("rows")));
        assertThat(outcome.said()).contains(given.get("refused"), given.get("says"));
        if (rejected.contains("row")) {
            assertThat(outcome.rejectedLines()).hasSize(Integer.parseInt(rejected.replaceFirst(" .*", "")));
        } else {
            assertThat(String.join(" ", outcome.rejectedLines()))
                    .as(outcome.said())
                    .isEqualTo(rejected);
        }
        assertThat(outcome.result().input().rowsSkipped()).isEqualTo(Long.parseLong("0" + given.get("skipped")));
        for (String advice : given.all("advice").toList()) {
            String[] parts = advice.split(" => ", -1);
            assertThat(outcome.said()).contains(parts[0]);
            Outcome advised = load(given, given.get("options") + " " + parts[0]);
            boolean refused = parts[1].equals("refused");
            assertThat(advised.result().returnCode().value())
                    .as(advised.said())
                    .isEqualTo(refused ? 8 : parts.length > 2 ? 4 : 0);
            assertThat(advised.rows()).as(advised.said()).isEqualTo(refused ? "" : visible(parts[1]));
        }
    }

    private static Outcome load(Case given, String options) throws Exception {
        database.reset("create table t (" + given.get("table") + ")");
        Loader.Builder builder = Loader.builder()
                .database(Database.of(database.url(database.name), Map.of("PGTZ", "UTC"), warning -> {}))
                .table("t")
                .input(Files.writeString(database.workspace.file("case.txt"), given.input()))
                .rejectsFile(database.workspace.file("case.rejects"))
                .connections(1);
        // Every cut of a small file is made, one way or another, by the cases together.
        builder.settings().chunkBytes =
                given.get("fill").isEmpty() ? 1 + given.toString().length() % 7 : 0;
        apply(options, builder);
        List<String> said = new ArrayList<>();
        LoadResult result;
        try (DatabaseLoad load = builder.build().connect(notice -> said.add(notice.line()))) {
            result = load.run();
        }
        for (LoadResult.ErrorFile file : result.errorFiles()) {
            said.addAll(Files.readAllLines(file.information()));
        }
        said.add(result.failure() == null ? "" : result.failure().getMessage());
        String text = String.join("\n", said);
        return new Outcome(
                result,
                text,
                Pattern.compile("line=(\\d+)")
                        .matcher(text)
                        .results()
                        .map(line -> line.group(1))
                        .sorted()
                        .toList(),
                rows());
    }

    private static void apply(String options, Loader.Builder builder) {
        Iterator<String> words = WORD.matcher(options)
                .results()
                .map(word ->
                        word.group(1) != null ? word.group(1) : word.group(2) != null ? word.group(2) : word.group(3))
                .iterator();
        List<String> nullWords = new ArrayList<>();
        while (words.hasNext()) {
            String option = words.next();
            switch (option) {
                case "--header", "--no-header" -> builder.header(option.equals("--header"));
                case "--keep-space" -> builder.skipSpace(false);
                case "--format" -> builder.format(Format.valueOf(words.next().toUpperCase(Locale.ROOT)));
                case "-s" -> builder.separator(words.next().replace("\\t", "\t").charAt(0));
                case "--quote" ->
                    builder.quote(words.next().replace("none", "\0").charAt(0));
                case "--escape" -> builder.escape(words.next().charAt(0));
                case "--comment" -> builder.comment(words.next().charAt(0));
                case "--decimal" -> builder.decimalMark(words.next().charAt(0));
                case "--date-format" -> builder.dateFormat(words.next());
                case "--columns" -> builder.columns(words.next().split(",", -1));
                case "--null" -> nullWords.add(words.next());
                case "-r" -> builder.settings().firstLine = Long.parseLong(words.next());
                default -> throw new IllegalArgumentException(option);
            }
        }
        builder.nullTexts(nullWords.toArray(String[]::new));
    }

    private static String rows() throws SQLException {
        List<String> rows = new ArrayList<>();
        try (Connection connection = database.connect();
                Statement statement = connection.createStatement();
                ResultSet row = statement.executeQuery("select * from t where t::text not like '(0,%' order by 1")) {
            while (row.next()) {
                List<String> values = new ArrayList<>();
                for (int i = 1; i <= row.getMetaData().getColumnCount(); i++) {
                    values.add(Objects.requireNonNullElse(row.getString(i), "∅"));
                }
                rows.add(String.join("|", values));
            }
        }
        return String.join(" / ", rows);
    }
}
