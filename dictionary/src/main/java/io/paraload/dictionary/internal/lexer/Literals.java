package io.paraload.dictionary.internal.lexer;

import io.paraload.dictionary.sql.SqlError;
import io.paraload.format.ColumnType;
import io.paraload.format.Constant;
import io.paraload.format.TextEncoding;
import io.paraload.format.TypeKind;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.Optional;

/** Parses a literal as a value of a column's type. */
public final class Literals {
    private Literals() {}

    public static boolean isNext(Tokens tokens) {
        Token next = tokens.peek();
        return switch (next.kind()) {
            case STRING, HEX, NUMBER -> true;
            default -> next.is("-") || next.is("+") || next.is("TRUE") || next.is("FALSE");
        };
    }

    public static Constant parse(Tokens tokens, ColumnType type) throws SqlError {
        if (!isNext(tokens)) {
            throw tokens.unexpected("a value of type " + type);
        }
        Token start = tokens.peek();
        String sign = tokens.accept("-", "+") ? start.text() : "";
        if (!sign.isEmpty() && tokens.peek().kind() != Token.Kind.NUMBER) {
            throw tokens.unexpected("a number");
        }
        Token literal = tokens.take();
        if (literal.kind() == Token.Kind.STRING && hasControl(literal.written()) && !hasControl(literal.text())) {
            tokens.warnings()
                    .add("as in HiRDB, " + literal.describe() + " has lost its line feeds, and its other control"
                            + " characters are blanks; --simple-comments keeps them");
        }
        try {
            return Constant.parse(
                    type, text(literal, sign, type, tokens.encoding().charset()));
        } catch (IllegalArgumentException unfit) {
            throw start.invalid("the value " + sign + literal.describe() + " " + unfit.getMessage());
        }
    }

    public static boolean hasControl(String text) {
        return text.chars().anyMatch(character -> character < ' ' || character == 0x7F);
    }

    /** Empty for hexadecimal digits that are not text, and for what PostgreSQL's text cannot hold. */
    public static Optional<String> textOf(Token string, TextEncoding encoding) {
        try {
            return Optional.of(
                            string.kind() == Token.Kind.HEX ? decode(string.text(), encoding.charset()) : string.text())
                    .filter(text -> text.indexOf(0) < 0);
        } catch (IllegalArgumentException notText) {
            return Optional.empty();
        }
    }

    private static String text(Token literal, String sign, ColumnType type, Charset charset) {
        TypeKind kind = type.kind();
        boolean isString = literal.kind() == Token.Kind.STRING || literal.kind() == Token.Kind.HEX;
        if (!isString && !kind.isSpelledAsNumber() && kind != TypeKind.BOOLEAN) {
            throw new IllegalArgumentException("must be in quotes for a column of type " + type);
        }
        if (literal.kind() == Token.Kind.HEX && !literal.text().matches("(?:\\p{XDigit}{2})*+")) {
            throw new IllegalArgumentException("is not pairs of hexadecimal digits");
        }
        if (kind.isBinary()) {
            return literal.kind() == Token.Kind.HEX
                    ? literal.text()
                    : HexFormat.of().formatHex(literal.text().getBytes(charset));
        }
        String text = literal.kind() == Token.Kind.HEX ? decode(literal.text(), charset) : sign + literal.text();
        boolean countsBytes = kind.isText() && !kind.isNational() && kind != TypeKind.TEXT;
        // A UTF16 column takes either count, since definitions that earlier releases accepted are parsed again.
        boolean fitsInUtf16 = type.utf16() && 2L * text.length() <= type.length();
        if (countsBytes && !fitsInUtf16 && text.getBytes(charset).length > type.length()) {
            throw new IllegalArgumentException("has more bytes than " + type + " holds");
        }
        return text;
    }

    private static String decode(String hex, Charset charset) {
        try {
            return charset.newDecoder()
                    .decode(ByteBuffer.wrap(HexFormat.of().parseHex(hex)))
                    .toString();
        } catch (CharacterCodingException notText) {
            throw new IllegalArgumentException("is not text in the cluster's encoding", notText);
        }
    }
}
