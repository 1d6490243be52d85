package io.paraload.dictionary.sql;

import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.internal.lexer.Lexer;
import io.paraload.dictionary.internal.lexer.LineFeeds;
import io.paraload.dictionary.internal.lexer.Token;
import io.paraload.dictionary.internal.lexer.Tokens;
import io.paraload.dictionary.internal.parser.RdareaParser;
import io.paraload.dictionary.internal.parser.StatementParser;
import io.paraload.dictionary.table.Names;
import io.paraload.format.TextEncoding;
import io.paraload.format.internal.Internal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Hands out a script's statements one by one, so that a bad one does not stop the next. */
public final class Script {
    /** HiRDB's limit. */
    private static final int MAX_STATEMENT_CHARACTERS = 2_000_000;

    private static final Pattern ROUTINE_START = Pattern.compile("CREATE (PUBLIC )?(PROCEDURE|FUNCTION|TYPE|TRIGGER)");

    /** Found by line, as HiRDB does, since a body is not parsed. */
    private static final Pattern ROUTINE_END =
            Pattern.compile("(?i)\\bEND_(?:PROC|FUNC|TYPE|TRIG)[ \\t]*+;(?=[\\x00- &&[^\\n]]*+(?:\\n|\\z|/\\*|--))");

    private final String text;
    private final boolean dropsControls;
    private final Lexer lexer;

    /** Takes the text as it stands, as HiRDB does with pd_sql_simple_comment_use=Y. */
    public Script(String text) {
        this(text, false);
    }

    private Script(String text, boolean dropsControls) {
        this.text = text;
        this.dropsControls = dropsControls;
        this.lexer = new Lexer(text, dropsControls);
    }

    /** As HiRDB does by default, it reads a string, and if need be a word, across a line feed. */
    public static Script droppingLineFeeds(String text) {
        return new Script(text, true);
    }

    /** A statement as the dictionary or an export file holds it, without its end. */
    public static Entry stored(String statement) {
        Script script = new Script(statement);
        return script.new Entry(script.tokensUpTo(script.lexer.next(), statement.length()), "");
    }

    private interface Grammar<T> {
        T parse(Tokens words) throws SqlError;
    }

    /** One statement, not yet parsed. */
    public final class Entry {
        private final List<Token> tokens;

        /** What would have ended the statement, if the input ended first; else "". */
        private final String missingEnd;

        private Entry(List<Token> tokens, String missingEnd) {
            this.tokens = tokens;
            this.missingEnd = missingEnd;
        }

        /** Where the statement begins in the script. */
        public int offset() {
            return tokens.get(0).offset();
        }

        public String source() {
            return text.substring(offset(), tokens.get(tokens.size() - 1).offset());
        }

        public boolean isWhole() {
            return missingEnd.isEmpty();
        }

        /** If so, none of it should be shown. */
        public boolean mayHoldPassword() {
            return tokens.stream().anyMatch(token -> token.is("IDENTIFIED"))
                    || (tokens.get(0).is("GRANT")
                            && tokens.stream()
                                    .noneMatch(token -> token.is("ON") || token.is("SCHEMA") || token.is("RDAREA")));
        }

        /** The ways to read it, the likeliest first. There are two where a line feed may part words or stand within one. */
        public List<Entry> readings() {
            LineFeeds feeds = new LineFeeds(text, tokens);
            if (!dropsControls || !feeds.partAnyWords()) {
                return List.of(this);
            }
            Entry joined = new Entry(feeds.joined(), missingEnd);
            return feeds.lookLikeWrapping() ? List.of(joined, this) : List.of(this, joined);
        }

        public Statement parse(ScriptContext context) throws SqlError {
            return parse(context, words -> new StatementParser(words, text).parse());
        }

        /** As a {@code create rdarea} statement, on one of those back ends. */
        public Rdarea parseRdarea(TextEncoding encoding, List<String> servers) throws SqlError {
            if (parseRdareaStatement(encoding, servers) instanceof RdareaStatement.Create create) {
                return create.rdarea();
            }
            throw tokens.get(0).error(SqlError.Kind.UNSUPPORTED, "this statement makes no RDAREA");
        }

        /** As a statement of pdmod, or without servers, of pdinit, which makes those that it names. */
        public RdareaStatement parseRdareaStatement(TextEncoding encoding, List<String> servers) throws SqlError {
            return parse(new ScriptContext("", encoding, List.of()), words -> new RdareaParser(words, servers).parse());
        }

        @Internal
        public Tokens words(ScriptContext context) {
            return new Tokens(tokens, context);
        }

        private <T> T parse(ScriptContext context, Grammar<T> grammar) throws SqlError {
            if (source().length() > MAX_STATEMENT_CHARACTERS) {
                throw tokens.get(0).invalid("a statement has at most " + MAX_STATEMENT_CHARACTERS + " characters");
            }
            Token last = tokens.get(Math.max(0, tokens.size() - 2));
            if (last.kind() == Token.Kind.UNCLOSED) {
                throw last.error(SqlError.Kind.SYNTAX, "here begins " + last.text());
            }
            T statement = grammar.parse(words(context));
            // A script cut short can still parse, as a table without its placement does.
            if (!isWhole()) {
                throw last.error(SqlError.Kind.SYNTAX, "the input ends before this statement's " + missingEnd);
            }
            return statement;
        }
    }

    public Optional<Entry> next() {
        Token first = lexer.next();
        while (first.is(";")) {
            first = lexer.next();
        }
        if (first.kind() == Token.Kind.END) {
            return Optional.empty();
        }
        return Optional.of(isRoutine(first) ? routine(first) : plain(first));
    }

    /** Those that are left. */
    public Stream<Entry> entries() {
        return Stream.generate(this::next).takeWhile(Optional::isPresent).map(Optional::orElseThrow);
    }

    private boolean isRoutine(Token first) {
        if (!first.is("CREATE")) {
            return false;
        }
        Token second = lexer.next();
        String words = "CREATE " + second.written()
                + (second.is("PUBLIC") ? " " + lexer.next().written() : "");
        lexer.skipTo(first.offset() + first.written().length());
        return ROUTINE_START.matcher(Names.upperCase(words)).matches();
    }

    private Entry plain(Token first) {
        List<Token> tokens = new ArrayList<>();
        Token token = first;
        for (; token.kind() != Token.Kind.END && !token.is(";"); token = lexer.next()) {
            keep(tokens, token);
        }
        tokens.add(end(token.offset()));
        return new Entry(tokens, token.is(";") ? "" : "';'");
    }

    private Entry routine(Token first) {
        Matcher end = ROUTINE_END.matcher(text);
        boolean ends = end.find(first.offset());
        List<Token> tokens = tokensUpTo(first, ends ? end.start() : text.length());
        // A body is kept as it is, whatever its quotes.
        tokens.removeIf(token -> token.kind() == Token.Kind.UNCLOSED);
        lexer.skipTo(ends ? end.end() : text.length());
        return new Entry(tokens, ends ? "" : "END_PROC;");
    }

    private List<Token> tokensUpTo(Token first, int offset) {
        List<Token> tokens = new ArrayList<>();
        for (Token token = first; token.offset() < offset; token = lexer.next()) {
            keep(tokens, token);
        }
        tokens.add(end(offset));
        return tokens;
    }

    private static void keep(List<Token> tokens, Token token) {
        if (tokens.size() <= MAX_STATEMENT_CHARACTERS) {
            tokens.add(token);
        }
    }

    private static Token end(int offset) {
        return new Token(Token.Kind.END, "", offset, "", true);
    }
}
