package io.paraload.coordinator.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.format.TextEncoding;
import java.io.ByteArrayOutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mozilla.universalchardet.UniversalDetector;

/** Tells a text's encoding from its first bytes, and names encodings as people do. */
public final class Encodings {
    private static final Charset WESTERN = Charset.forName("windows-1252");
    private static final int MAX_JUDGED_BYTES = 16 << 10;
    /** With fewer bytes beyond ASCII, the statistics of a language say nothing. */
    private static final int MIN_BYTES_FOR_STATISTICS = 24;

    private static final double LIKELY_JAPANESE = 0.75;
    private static final double LIKELY_WESTERN = 0.9;

    /** A byte order mark. */
    record Mark(String charset, String hex) {
        int length() {
            return hex.length() / 2;
        }
    }

    private static final List<Mark> MARKS = List.of(
            new Mark("UTF-8", "efbbbf"),
            new Mark("UTF-32LE", "fffe0000"),
            new Mark("UTF-32BE", "0000feff"),
            new Mark("UTF-16LE", "fffe"),
            new Mark("UTF-16BE", "feff"));

    private Encodings() {}

    /** Takes Java's names and PostgreSQL's. */
    public static Optional<Charset> named(String name) {
        String usual = name.replaceFirst("(?i)^win(?:dows)?[-_]?(\\d+)$", "windows-$1")
                .replaceFirst("(?i)^utf[-_]?(16|32)[-_]?([lb]e)?$", "UTF-$1$2")
                .replaceFirst("(?i)^latin[-_]", "latin")
                .replaceFirst("(?i)^utf-?8-(sig|bom)$", "UTF-8");
        try {
            return Optional.of(TextEncoding.named(usual)
                            .map(TextEncoding::charset)
                            .orElseGet(() -> Charset.forName(usual)))
                    .filter(Charset::canEncode);
        } catch (IllegalArgumentException unknown) {
            return Optional.empty();
        }
    }

    /** The one that is read without being converted first, if it is one of those. */
    static Optional<TextEncoding> own(Charset charset) {
        return Stream.of(TextEncoding.values())
                .filter(encoding -> encoding.charset().equals(charset))
                .findFirst();
    }

    static String label(Charset charset) {
        return own(charset).map(TextEncoding::label).orElse(charset.name());
    }

    static Optional<Mark> markOf(byte[] head) {
        String start = HexFormat.of().formatHex(head, 0, Math.min(head.length, 4));
        return MARKS.stream().filter(mark -> start.startsWith(mark.hex())).findFirst();
    }

    /** Of a text without a mark. Nothing if it cannot be told. */
    static Optional<Charset> detect(byte[] head) {
        Optional<Charset> wide = utf16(head);
        if (wide.isPresent()) {
            return wide;
        }
        byte[] lines = linesBeyondAscii(head);
        return isUtf8(lines) ? Optional.of(UTF_8) : legacy(lines);
    }

    /** Whatever the language, separators and line ends are ASCII, each with a zero byte on the same side. */
    static Optional<Charset> utf16(byte[] head) {
        int[] paired = new int[2];
        int syntaxCount = 0;
        for (int i = 0; i < Math.min(head.length & ~1, MAX_JUDGED_BYTES); i++) {
            if (head[i] == '\n' || head[i] == '\r' || head[i] == ',' || head[i] == '\t' || head[i] == ';') {
                syntaxCount++;
                paired[i & 1] += head[i ^ 1] == 0 ? 1 : 0;
            }
        }
        if (Math.max(paired[0], paired[1]) < Math.max(2, syntaxCount * 0.7)) {
            return Optional.empty();
        }
        return Optional.of(paired[0] > paired[1] ? StandardCharsets.UTF_16LE : StandardCharsets.UTF_16BE);
    }

    /** The words that are not ASCII, and what is around them up to the next comma or control character. */
    private static byte[] linesBeyondAscii(byte[] head) {
        ByteArrayOutputStream found = new ByteArrayOutputStream();
        for (int i = 0; i < head.length && found.size() < MAX_JUDGED_BYTES; i++) {
            if (head[i] < 0) {
                int start = i;
                while (start > 0 && !isBreak(head[start - 1])) {
                    start--;
                }
                while (i < head.length && !isBreak(head[i])) {
                    i++;
                }
                found.write(head, start, i - start);
                found.write('\n');
            }
        }
        return found.toByteArray();
    }

    private static boolean isBreak(byte value) {
        return value == ',' || (value >= 0 && value < ' ');
    }

    /** A few bad bytes among good characters are damage, and their rows are rejected. */
    private static boolean isUtf8(byte[] lines) {
        String text = new String(lines, UTF_8);
        long bad = text.chars().filter(unit -> unit == '\uFFFD').count();
        long good = text.chars().filter(unit -> unit > 0x7F).count() - bad;
        return good >= 2 * bad || Arrays.equals(text.getBytes(UTF_8), lines);
    }

    private static Optional<Charset> legacy(byte[] lines) {
        Charset shiftJis = TextEncoding.SHIFT_JIS.charset();
        Charset euc = TextEncoding.EUC_JP.charset();
        double asShiftJis = LanguageScore.ofJapanese(new String(lines, shiftJis));
        double asEuc = LanguageScore.ofJapanese(new String(lines, euc));
        Charset japanese = asShiftJis >= asEuc ? shiftJis : euc;
        boolean mayBeJapanese = Math.max(asShiftJis, asEuc) >= LIKELY_JAPANESE;
        Optional<Charset> statistical = byStatistics(lines);
        if (mayBeJapanese && asShiftJis == asEuc) {
            return statistical.filter(found -> own(found).isPresent());
        }
        if (mayBeJapanese
                && (statistical
                                .map(found ->
                                        found.equals(WESTERN) || own(found).isPresent())
                                .orElse(true)
                        || LanguageScore.hasKana(new String(lines, japanese)))) {
            return Optional.of(japanese);
        }
        if (!mayBeJapanese && LanguageScore.ofWestern(new String(lines, WESTERN)) >= LIKELY_WESTERN) {
            return Optional.of(WESTERN);
        }
        // Other scripts are written in Windows code pages, whose neighbours differ in too few letters to be told apart.
        return statistical.filter(found -> !mayBeJapanese && found.name().matches("windows-125[135]"));
    }

    private static Optional<Charset> byStatistics(byte[] lines) {
        if (IntStream.range(0, lines.length).filter(i -> lines[i] < 0).count() < MIN_BYTES_FOR_STATISTICS) {
            return Optional.empty();
        }
        UniversalDetector detector = new UniversalDetector();
        detector.handleData(lines);
        detector.dataEnd();
        return Optional.ofNullable(detector.getDetectedCharset()).flatMap(Encodings::named);
    }
}
