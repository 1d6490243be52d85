package io.paraload.format.internal.value;

import io.paraload.format.Column;
import io.paraload.format.RowFault;
import io.paraload.format.TextEncoding;
import io.paraload.format.internal.text.Fields;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.util.HexFormat;
import java.util.stream.IntStream;

/** Words for what is wrong with a record. */
public final class RowFaults {
    private static final int SHOWN_CHARACTERS = 60;

    private RowFaults() {}

    /** A quote left open takes the following lines along, and they would otherwise seem to have vanished. */
    public static RowFault withSpan(RowFault fault, byte[] bytes, int start, int end) {
        long lineCount = 1
                + IntStream.range(start, end - 1)
                        .filter(index -> bytes[index] == '\n')
                        .count();
        String span = lineCount > 1 ? " (by its quotes, this record takes " + lineCount + " lines)" : "";
        return new RowFault(fault.errorNumber(), fault.column(), fault.cause() + span);
    }

    /** The current field on one line, shortened, with control characters and undecodable bytes in hexadecimal. */
    public static String show(Fields cursor, TextEncoding encoding) {
        return show(cursor.bytes(), cursor.start(), cursor.end(), encoding);
    }

    public static RowFault describe(Fault fault, Column column, String shown, TextEncoding encoding) {
        String detail =
                switch (fault) {
                    case BAD_ENCODING -> ", " + encoding.label();
                    case OUT_OF_RANGE, TOO_MANY_CHARACTERS, OVERLONG ->
                        ", " + column.type() + (column.type().utf16() ? " in UTF-16" : "");
                    default -> "";
                };
        return new RowFault(fault.errorNumber(), column.name(), shown + " " + fault.text() + detail);
    }

    public static String show(byte[] bytes, int start, int end, TextEncoding encoding) {
        CharsetDecoder decoder = encoding.charset().newDecoder();
        ByteBuffer input = ByteBuffer.wrap(bytes, start, end - start);
        StringBuilder shown = new StringBuilder("'");
        CharBuffer decoded = CharBuffer.allocate(SHOWN_CHARACTERS);
        while (input.hasRemaining() && shown.length() < SHOWN_CHARACTERS) {
            boolean undecodable = decoder.decode(input, decoded.clear(), true).isError();
            decoded.flip();
            while (decoded.hasRemaining()) {
                char character = decoded.get();
                if (Character.isISOControl(character)) {
                    appendHex(shown, character);
                } else {
                    shown.append(character);
                }
            }
            if (undecodable) {
                appendHex(shown, input.get() & 0xFF);
            }
        }
        return shown.append(input.hasRemaining() ? "...'" : "'").toString();
    }

    private static void appendHex(StringBuilder text, int value) {
        text.append("\\x").append(HexFormat.of().toHexDigits((byte) value));
    }
}
