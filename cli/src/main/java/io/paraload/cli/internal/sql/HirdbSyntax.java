package io.paraload.cli.internal.sql;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.paraload.cli.internal.sql.SqlToken.Kind;
import io.paraload.dictionary.Sql;
import java.util.HexFormat;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Rewrites the phrases that HiRDB has and PostgreSQL lacks. Some are valid there with another meaning, which the caller rules out. */
final class HirdbSyntax {
    private static final Pattern DURATION = Pattern.compile("(?:YEAR|MONTH|DAY|HOUR|MINUTE|SECOND)S?");

    /** Bytes that are the same as text and as bytea: ASCII but for NUL and the backslash. */
    private static final Pattern ASCII_HEX = Pattern.compile("(?i)X'(?:(?!00|5C)[0-7]\\p{XDigit})*+'");

    /** A lock option follows a name, a value or a bracket, so after these its words are names. */
    private static final Set<String> BEFORE_NAMES =
            Set.of("", ",", ".", "(", "SELECT", "FROM", "JOIN", "UPDATE", "INTO", "AS");

    private static final Set<String> STORING = Set.of("INSERT", "UPDATE", "MERGE");

    private final SqlStatement statement;
    private final Reading reading;

    private HirdbSyntax(SqlStatement statement) {
        this.statement = statement;
        this.reading = new Reading(statement);
    }

    static Reading rewrite(SqlStatement statement) {
        HirdbSyntax syntax = new HirdbSyntax(statement);
        for (int i = 0; i < statement.tokens().size(); i++) {
            if (statement.at(i).gap().indexOf(SqlScript.WIDE_SPACE) >= 0) {
                syntax.reading.narrowSpaces();
            }
            syntax.rewriteAt(i);
        }
        return syntax.reading;
    }

    /** Whether it is a hexadecimal string that could be meant as text or as bytes, which differ. */
    static boolean isAmbiguousHex(SqlToken token) {
        return token.kind() == Kind.STRING
                && token.text().regionMatches(true, 0, "X'", 0, 2)
                && !ASCII_HEX.matcher(token.text()).matches();
    }

    /** Whether it has a duration such as {@code d + 1 MONTHS}, which PostgreSQL would read as one day and an alias. */
    static boolean addsOtherThanDays(SqlStatement statement) {
        return IntStream.range(0, statement.tokens().size())
                .anyMatch(index -> isDuration(statement, index)
                        && !statement.at(index + 1).key().startsWith("DAY")
                        && statement.at(index + 1).key().endsWith("S")
                        && (statement.at(index - 2).isName() || statement.lengthAt(index - 2, ")") > 0)
                        && statement.lengthAt(index - 2, "SELECT", "DISTINCT", "ALL", "RETURNING") == 0);
    }

    private static boolean isDuration(SqlStatement statement, int index) {
        return statement.at(index).kind() == Kind.NUMBER
                && DURATION.matcher(statement.at(index + 1).key()).matches()
                && statement.lengthAt(index - 1, "+", "-") > 0;
    }

    /** Whether it stores values, and has a hexadecimal string, which PostgreSQL would store in a text column as its bits. */
    static boolean storesHex(SqlStatement statement) {
        return STORING.contains(statement.verb())
                && statement.tokens().stream()
                        .anyMatch(token -> ASCII_HEX.matcher(token.text()).matches());
    }

    private void rewriteAt(int index) {
        SqlToken token = statement.at(index);
        String before = statement.at(index - 1).key();
        String after = statement.at(index + 1).key();
        if (token.kind() == Kind.STRING) {
            rewriteString(index, token.text());
        } else if (isDuration(statement, index)) {
            reading.replace(index, 2, " interval '" + token.text() + " " + after + "'");
        } else if (token.kind() == Kind.WORD) {
            rewrite(index, "current_date", "CURRENT DATE");
            rewrite(index, "localtime(0)", "CURRENT TIME");
            rewrite(index, "localtimestamp", "CURRENT TIMESTAMP");
            if (!BEFORE_NAMES.contains(before)) {
                rewriteAfterOperand(index);
            }
        } else {
            rewrite(index, "<>", "^ =");
        }
    }

    private void rewriteAfterOperand(int index) {
        rewrite(index, "", "WITHOUT LOCK NOWAIT", "WITHOUT LOCK WAIT", "WITHOUT LOCK");
        rewrite(index, "", "WITH SHARE LOCK", "WITH EXCLUSIVE LOCK", "UNTIL DISCONNECT", "WITHOUT INDEX");
        rewrite(index, statement.verb().equals("LOCK") ? "nowait" : "", "WITH ROLLBACK", "NO WAIT");
        rewrite(index, "ilike", "XLIKE");
        if (statement.lengthAt(index, "WITH INDEX (") > 0) {
            int end = index + 3;
            while (statement.at(end).isName() || statement.lengthAt(end, ",", ".") > 0) {
                end++;
            }
            if (statement.lengthAt(end, ")") > 0 && statement.lengthAt(end, ") AS") == 0) {
                reading.replace(index, end - index + 1, "");
            }
        }
        if (statement.lengthAt(index, "LIMIT") > 0
                && statement.at(index + 1).kind() == Kind.NUMBER
                && statement.lengthAt(index + 2, ",") > 0) {
            reading.replace(index, "offset");
            reading.replace(index + 2, " limit ");
        }
    }

    private void rewriteString(int index, String text) {
        if (text.regionMatches(true, 0, "M'", 0, 2)) {
            reading.replace(index, text.substring(1));
        } else if (ASCII_HEX.matcher(text).matches()) {
            byte[] bytes = HexFormat.of().parseHex(text, 2, text.length() - 1);
            reading.replace(index, Sql.literal(new String(bytes, US_ASCII)));
        }
    }

    private void rewrite(int index, String replacement, String... phrases) {
        reading.replace(index, statement.lengthAt(index, phrases), replacement);
    }
}
