package io.paraload.dictionary.sql;

import io.paraload.dictionary.Rdarea;
import io.paraload.format.TextEncoding;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Hands out a script's statements one by one, so that a bad one does not stop the next. */
public final class Script {
    /** HiRDB's limit. */
    private static final int MAX_STATEMENT_CHARACTERS = 2_000_000;

    private final String text;
    private final Lexer lexer;

    public Script(String text) {
        this.text = text;
        this.lexer = new Lexer(text);
    }

    private interface Grammar<T> {
        T parse(Tokens words) throws SqlError;
    }

    /** One statement, not yet parsed. */
    public final class Entry {
        private final List<Token> tokens;

        private Entry(List<Token> tokens) {
            this.tokens = tokens;
        }

        /** Where the statement begins in the script. */
        public int offset() {
            return tokens.get(0).offset();
        }

        public String source() {
            return text.substring(offset(), tokens.get(tokens.size() - 1).offset());
        }

        /** If so, none of it should be shown. */
        public boolean mayHoldPassword() {
            return tokens.stream().anyMatch(token -> token.is("IDENTIFIED"))
                    || (tokens.get(0).is("GRANT") && tokens.stream().noneMatch(token -> token.is("ON")));
        }

        public Statement parse(ScriptContext context) throws SqlError {
            return parse(context, words -> new StatementParser(words).parse());
        }

        /** As a {@code create rdarea} statement, on one of those back ends. */
        public Rdarea parseRdarea(TextEncoding encoding, List<String> servers) throws SqlError {
            return parse(new ScriptContext("", encoding, List.of()), words -> new RdareaParser(words, servers).parse());
        }

        private <T> T parse(ScriptContext context, Grammar<T> grammar) throws SqlError {
            if (source().length() > MAX_STATEMENT_CHARACTERS) {
                throw tokens.get(0).invalid("a statement has at most " + MAX_STATEMENT_CHARACTERS + " characters");
            }
            Token end = tokens.get(tokens.size() - 1);
            Token last = tokens.get(tokens.size() - 2);
            if (last.kind() == Token.Kind.UNCLOSED) {
                throw last.error(SqlError.Kind.SYNTAX, "here begins " + last.text());
            }
            T statement = grammar.parse(new Tokens(tokens, context));
            // A script cut short can still parse, as a table without its placement does.
            if (end.offset() == text.length()) {
                throw last.error(SqlError.Kind.SYNTAX, "the input ends before this statement's ';'");
            }
            return statement;
        }
    }

    public Optional<Entry> next() {
        List<Token> tokens = new ArrayList<>();
        Token token = lexer.next();
        while (token.kind() != Token.Kind.END && !(token.is(";") && !tokens.isEmpty())) {
            if (!token.is(";") && tokens.size() <= MAX_STATEMENT_CHARACTERS) {
                tokens.add(token);
            }
            token = lexer.next();
        }
        if (tokens.isEmpty()) {
            return Optional.empty();
        }
        tokens.add(new Token(Token.Kind.END, "", token.offset()));
        return Optional.of(new Entry(tokens));
    }
}
