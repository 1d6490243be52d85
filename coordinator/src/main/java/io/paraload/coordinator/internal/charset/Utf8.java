package io.paraload.coordinator.internal.charset;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;

/** Text in UTF-8, of any language. Other text can be valid UTF-8 by chance, but then has odd characters or mixes scripts. */
final class Utf8 implements Language {
    static final Utf8 LANGUAGE = new Utf8();
    static final Candidate CANDIDATE = new Candidate(UTF_8, 0, List.of(new Candidate.Use(LANGUAGE, 0)));

    private static final double DAMAGE_BITS = 12;
    private static final double ODD_BITS = 17;
    /** An odd small letter by itself may be a phonetic sign. A capital is more likely one ideograph. */
    private static final double LONE_CAPITAL_BITS = 30;

    private static final double MIXED_SCRIPTS_BITS = 10;

    private enum Script {
        NONE,
        LATIN,
        GREEK,
        CYRILLIC,
        HEBREW,
        ARABIC,
        ODD,
        /** Of three or four bytes. */
        LONG
    }

    private Utf8() {}

    /** By the pattern of its bytes alone. */
    static boolean isWellFormed(byte[] bytes, int start, int end) {
        for (int i = start; i < end; ) {
            int lead = bytes[i++] & 0xFF;
            if (lead >= 0x80) {
                int next = i + (lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1);
                if (lead < 0xC2 || lead > 0xF4 || next > end) {
                    return false;
                }
                while (i < next) {
                    if (!isContinuation(bytes[i++])) {
                        return false;
                    }
                }
            }
        }
        return true;
    }

    static boolean isContinuation(byte value) {
        return (value & 0xC0) == 0x80;
    }

    /** Whether valid text could as well be chance. */
    static boolean isOdd(String text) {
        Script previous = Script.NONE;
        for (int i = 0; i < text.length(); i++) {
            Script script = scriptOf(text.charAt(i));
            if (script == Script.ODD
                    || isSmallAmongCapitals(text, i)
                    || (script != Script.LONG && previous != Script.LONG && clash(previous, script))) {
                return true;
            }
            previous = script;
        }
        return false;
    }

    private static boolean isSmallAmongCapitals(String text, int index) {
        return index > 1
                && text.charAt(index) > 'ß'
                && Character.isLowerCase(text.charAt(index))
                && Character.isUpperCase(text.charAt(index - 1))
                && Character.isUpperCase(text.charAt(index - 2));
    }

    @Override
    public double bits(byte[] word, char[] text) {
        double bits = 0;
        Script previous = Script.NONE;
        String spelled = new String(text);
        for (int i = 0; i < text.length; i++) {
            char unit = text[i];
            Script script = unit == '\uFFFD' ? Script.NONE : scriptOf(unit);
            bits += clash(previous, script) || isSmallAmongCapitals(spelled, i) ? MIXED_SCRIPTS_BITS : 0;
            bits += unit < 0x80
                    ? Language.asciiBits(unit)
                    : switch (script) {
                        case NONE -> unit == '\uFFFD' ? DAMAGE_BITS : 7;
                        case LATIN -> unit <= 'ÿ' ? 5 : Character.isUpperCase(unit) ? 10 : 7;
                        case GREEK, CYRILLIC -> 6;
                        case HEBREW, ARABIC -> 8;
                        case LONG -> 12;
                        case ODD -> text.length == 1 && Character.isUpperCase(unit) ? LONE_CAPITAL_BITS : ODD_BITS;
                    };
            previous = script;
        }
        return bits;
    }

    private static boolean clash(Script one, Script other) {
        return one != other && one != Script.NONE && other != Script.NONE;
    }

    private static Script scriptOf(char unit) {
        if (unit >= 0x800) {
            boolean sign = (unit >= 0x2000 && unit < 0x2800) || Character.isSurrogate(unit) || unit == '\uFEFF';
            if (unit >= 0x1800 && unit < 0x1E00) {
                return Script.ODD;
            }
            return sign ? Script.NONE : unit >= 0x1E00 && unit < 0x1F00 ? Script.LATIN : Script.LONG;
        }
        if ("ĊĔĬŊŎŜŮ".indexOf(unit) >= 0) {
            return Script.ODD;
        }
        if ("ʻʼˆ˚˜˝".indexOf(unit) >= 0) {
            return Script.NONE; // Often typed for an apostrophe or a degree sign.
        }
        if (unit >= 0x300 && unit <= 0x30C) {
            return Script.LATIN; // The accents that macOS writes apart from their letters.
        }
        if (unit <= 'ž' || "șțȘȚơưƠƯəƏ".indexOf(unit) >= 0) {
            return Signs.isLetter(unit) ? Script.LATIN : unit >= 0x80 && unit < 0xA0 ? Script.ODD : Script.NONE;
        }
        if (unit >= 'Ά' && unit <= 'ώ') {
            return Script.GREEK;
        }
        if (unit >= 'Ѐ' && unit <= 'џ') {
            return Script.CYRILLIC;
        }
        if (unit >= 0x5D0 && unit <= 0x5EA) {
            return Script.HEBREW;
        }
        return unit >= 0x621 && unit <= 0x64A ? Script.ARABIC : Script.ODD;
    }
}
