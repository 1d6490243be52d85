package io.paraload.cli.internal.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.paraload.dictionary.table.TableName;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SqlScriptTest {
    private static List<SqlStatement> cut(String text) {
        SqlScript script = new SqlScript("", text);
        List<SqlStatement> statements = new ArrayList<>();
        while (script.hasNext()) {
            statements.add(script.next(false).orElseThrow());
        }
        return statements;
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "select 'a;''b', 'c\\'",
                "select E'a\\';b', e'\\\\'",
                "select E'a'\n'\\';'",
                "select \"a;\"\"b\", U&\"c;\"",
                "select $$a;'$$, $x$ $$; $x$, a$b$, $1",
                "select /* a; /* b; */ '; */ 1 -- c;'\n + 1",
                "create rule r as on insert to t do (select 1; select 2)",
                "create function f() returns int begin atomic select case when true then 1 end; select 2 as end; end",
                "select begin atomic"
            })
    void aStatementEndsAtItsOwnSemicolon(String statement) {
        assertThat(cut(statement + ";EXIT").stream().map(read -> new Reading(read).sql()))
                .containsExactly(statement, "EXIT");
    }

    @ParameterizedTest
    @ValueSource(strings = {"select 'a; b", "select \"a; b", "select $$a; b", "select /* a; b", "select E'a; \\"})
    void whatIsLeftOpenGoesToTheServerWhole(String text) {
        assertThat(cut(text).stream().map(read -> new Reading(read).sql())).containsExactly(text);
    }

    @Test
    void aHugeStatementIsKeptAsText() {
        String huge = "insert into \"T\" values " + "(';'),".repeat(400_000) + "(1)";
        List<SqlStatement> statements = cut(huge + ";EXIT");
        assertThat(statements.stream().map(read -> read.tokens().size())).containsExactly(2, 1);
        assertThat(new Reading(statements.get(0)).sql().equals(huge)).isTrue();
    }

    @Test
    void placesCountStatementsAndLines() {
        List<SqlStatement> statements = cut("-- a\r\n;;select '\n' /*\n*/ ;\n\n\u3000select\n1; -- b");
        assertThat(statements.stream().map(SqlStatement::place))
                .containsExactly("statement 1, line 2", "statement 2, line 6");
        assertThat(statements.get(1).place(1)).isEqualTo("statement 2, line 7");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            select k from t Without /**/ Lock NoWait for read only | select k from t /**/ for read only
            select (select 1 from t WITHOUT LOCK) WITHOUT LOCK WAIT NO WAIT | select (select 1 from t )
            select k from t WITH INDEX (o.i) WITH EXCLUSIVE LOCK WITH ROLLBACK | select k from t
            with index (k) as (select 1) table index | with index (k) as (select 1) table index
            LOCK TABLE t IN SHARE MODE UNTIL DISCONNECT NO WAIT | LOCK TABLE t IN SHARE MODE nowait
            select no wait, 'WITHOUT LOCK' from without lock | select no wait, 'WITHOUT LOCK' from without lock
            select CURRENT DATE -30 DAYS, 3 days | select current_date - interval '30 DAYS' , 3 days
            select M'a' ^= X'4127', a XLIKE b LIMIT 1,2 | select 'a' <> E'A''', a ilike b offset 1 limit 2
            select X'5C', X'82A0' | select X'5C', X'82A0'
            """)
    void rewritesHirdbsPhrases(String written, String rewritten) {
        assertThat(HirdbSyntax.rewrite(cut(written).get(0)).sql()).isEqualToNormalizingWhitespace(rewritten);
    }

    @Test
    void purgeTakesOneNameAndOneOption() throws Exception {
        assertThat(PurgeStatement.parse(cut("purge table t").get(0), "ME"))
                .isEqualTo(new PurgeStatement(new TableName("ME", "T"), true));
        assertThat(PurgeStatement.parse(
                        cut("PURGE TABLE o . \"a\"\"b\" WITH ROLLBACK").get(0), "ME"))
                .isEqualTo(new PurgeStatement(new TableName("O", "a\"b"), false));
        for (String wrong : List.of("PURGE T", "PURGE TABLE", "PURGE TABLE A, B", "PURGE TABLE T WHERE K = 1")) {
            assertThatThrownBy(() -> PurgeStatement.parse(cut(wrong).get(0), "ME"))
                    .hasMessageContaining("expected PURGE TABLE");
        }
    }
}
