package io.paraload.coordinator.internal.charset;

import static io.paraload.coordinator.internal.charset.Alphabets.ALBANIAN;
import static io.paraload.coordinator.internal.charset.Alphabets.ARABIC;
import static io.paraload.coordinator.internal.charset.Alphabets.BULGARIAN;
import static io.paraload.coordinator.internal.charset.Alphabets.CATALAN;
import static io.paraload.coordinator.internal.charset.Alphabets.CROATIAN;
import static io.paraload.coordinator.internal.charset.Alphabets.CZECH;
import static io.paraload.coordinator.internal.charset.Alphabets.DANISH;
import static io.paraload.coordinator.internal.charset.Alphabets.DUTCH;
import static io.paraload.coordinator.internal.charset.Alphabets.ESTONIAN;
import static io.paraload.coordinator.internal.charset.Alphabets.FINNISH;
import static io.paraload.coordinator.internal.charset.Alphabets.FRENCH;
import static io.paraload.coordinator.internal.charset.Alphabets.GERMAN;
import static io.paraload.coordinator.internal.charset.Alphabets.GREEK;
import static io.paraload.coordinator.internal.charset.Alphabets.HEBREW;
import static io.paraload.coordinator.internal.charset.Alphabets.HUNGARIAN;
import static io.paraload.coordinator.internal.charset.Alphabets.ICELANDIC;
import static io.paraload.coordinator.internal.charset.Alphabets.IRISH;
import static io.paraload.coordinator.internal.charset.Alphabets.ITALIAN;
import static io.paraload.coordinator.internal.charset.Alphabets.LATVIAN;
import static io.paraload.coordinator.internal.charset.Alphabets.LITHUANIAN;
import static io.paraload.coordinator.internal.charset.Alphabets.POLISH;
import static io.paraload.coordinator.internal.charset.Alphabets.PORTUGUESE;
import static io.paraload.coordinator.internal.charset.Alphabets.ROMANIAN;
import static io.paraload.coordinator.internal.charset.Alphabets.RUSSIAN;
import static io.paraload.coordinator.internal.charset.Alphabets.SERBIAN;
import static io.paraload.coordinator.internal.charset.Alphabets.SLOVAK;
import static io.paraload.coordinator.internal.charset.Alphabets.SPANISH;
import static io.paraload.coordinator.internal.charset.Alphabets.SWEDISH;
import static io.paraload.coordinator.internal.charset.Alphabets.THAI;
import static io.paraload.coordinator.internal.charset.Alphabets.TURKISH;
import static io.paraload.coordinator.internal.charset.Alphabets.UKRAINIAN;

import io.paraload.coordinator.internal.charset.Candidate.Use;
import io.paraload.coordinator.internal.charset.Ideographs.Block;
import io.paraload.coordinator.internal.charset.Ideographs.Framing;
import io.paraload.format.TextEncoding;
import java.nio.charset.Charset;
import java.util.List;

/** The encodings other than Unicode's that are detected. Loaded only for a file that is not plainly UTF-8. */
final class Candidates {
    private static final List<Use> WESTERN = List.of(
            new Use(GERMAN, 0),
            new Use(FRENCH, 0),
            new Use(SPANISH, 0),
            new Use(PORTUGUESE, 0),
            new Use(DANISH, 0),
            new Use(SWEDISH, 0),
            new Use(ITALIAN, 0),
            new Use(FINNISH, 1),
            new Use(DUTCH, 1),
            new Use(CATALAN, 3),
            new Use(ICELANDIC, 3),
            new Use(ESTONIAN, 15),
            new Use(IRISH, 4),
            new Use(ALBANIAN, 4));
    private static final List<Use> WESTERN_MAIN = WESTERN.subList(0, 6);
    private static final List<Use> CENTRAL = List.of(
            new Use(CZECH, 0),
            new Use(POLISH, 0),
            new Use(HUNGARIAN, 0),
            new Use(SLOVAK, 1),
            new Use(CROATIAN, 1),
            new Use(ROMANIAN, 1),
            new Use(GERMAN, 3));
    private static final List<Use> BALTIC = List.of(
            new Use(LITHUANIAN, 0), new Use(LATVIAN, 0), new Use(ESTONIAN, 0), new Use(GERMAN, 4), new Use(POLISH, 6));
    private static final List<Use> CYRILLIC =
            List.of(new Use(RUSSIAN, 0), new Use(UKRAINIAN, 1), new Use(BULGARIAN, 2), new Use(SERBIAN, 2));

    private static final Language SHIFT_JIS = new Ideographs(
            Framing.SHIFT_JIS,
            CommonCharacters.KANJI + "、。・ー　（）",
            9.7,
            new Block(0x82, 0x82, 0x9F, 0xF1, 7.5), // Hiragana
            new Block(0x83, 0x83, 0x40, 0x96, 7.5), // Katakana
            new Block(0x81, 0x82, 0x40, 0xFC, 12), // Signs, and wide letters and digits
            new Block(0x88, 0x98, 0x40, 0xFC, 13.5),
            new Block(0x87, 0x87, 0x40, 0x9C, 12), // Circled numbers and units
            new Block(0x99, 0xEA, 0x40, 0xFC, 18),
            new Block(0xFA, 0xFC, 0x40, 0xFC, 18));
    private static final Language EUC_JP = new Ideographs(
            Framing.EUC_JP,
            CommonCharacters.KANJI + "、。・ー　（）",
            9.7,
            new Block(0xA4, 0xA5, 0xA1, 0xF6, 7.5), // Kana
            new Block(0xA1, 0xA3, 0xA1, 0xFE, 12),
            new Block(0xB0, 0xCF, 0xA1, 0xFE, 13.5),
            new Block(0xAD, 0xAD, 0xA1, 0xFE, 15),
            new Block(0xD0, 0xF4, 0xA1, 0xFE, 18));
    private static final Language SIMPLIFIED = new Ideographs(
            Framing.GB18030,
            CommonCharacters.SIMPLIFIED + "　",
            10,
            new Block(0xB0, 0xD7, 0xA1, 0xFE, 13.7),
            new Block(0xA1, 0xA1, 0xA1, 0xFE, 12),
            new Block(0xA3, 0xA3, 0xA1, 0xFE, 12),
            new Block(0xD8, 0xF7, 0xA1, 0xFE, 17.5),
            new Block(0xA2, 0xA9, 0xA1, 0xFE, 17));
    private static final Language TRADITIONAL_IN_GBK = new Ideographs(
            Framing.GB18030,
            CommonCharacters.TRADITIONAL,
            10,
            new Block(0xA1, 0xD7, 0xA1, 0xFE, 14.5),
            new Block(0x81, 0xFE, 0x40, 0xFE, 18));
    private static final Language BIG5 = new Ideographs(
            Framing.PAIRS,
            CommonCharacters.TRADITIONAL + "　",
            10,
            new Block(0xA4, 0xC5, 0x40, 0xFE, 14.2),
            new Block(0xC6, 0xC6, 0x40, 0x7E, 14.2),
            new Block(0xA1, 0xA2, 0x40, 0xFE, 13.5),
            new Block(0xC9, 0xF9, 0x40, 0xFE, 20));
    private static final Language KOREAN = new Ideographs(
            Framing.PAIRS,
            CommonCharacters.HANGUL + "　",
            8.7,
            new Block(0xB0, 0xC8, 0xA1, 0xFE, 13.7),
            new Block(0xA1, 0xA3, 0xA1, 0xFE, 13.5),
            new Block(0xCA, 0xFD, 0xA1, 0xFE, 18), // Hanja
            new Block(0xA4, 0xA9, 0xA1, 0xFE, 17),
            new Block(0x81, 0xC6, 0x41, 0xFE, 18)); // The rare syllables that Windows added

    /** Of those that give the same text, the first is named. */
    static final List<Candidate> ALL = List.of(
            codePage("windows-1252", 0, WESTERN),
            codePage("windows-1250", 1.5, CENTRAL),
            codePage("windows-1254", 2, List.of(new Use(TURKISH, 0), new Use(GERMAN, 4), new Use(FRENCH, 6))),
            codePage("windows-1257", 3.5, BALTIC),
            codePage("windows-1251", 2, CYRILLIC),
            codePage("windows-1253", 3, List.of(new Use(GREEK, 0))),
            codePage("windows-1255", 3, List.of(new Use(HEBREW, 0))),
            codePage("windows-1256", 4, List.of(new Use(ARABIC, 0))),
            codePage("x-windows-874", 5, List.of(new Use(THAI, 0))),
            codePage("ISO-8859-2", 3.5, CENTRAL),
            codePage("ISO-8859-7", 8, List.of(new Use(GREEK, 0))),
            codePage("ISO-8859-15", 7, WESTERN_MAIN),
            codePage("KOI8-R", 5, CYRILLIC.subList(0, 1)),
            codePage("KOI8-U", 7, CYRILLIC.subList(0, 2)),
            codePage("IBM866", 10, CYRILLIC.subList(0, 1)),
            codePage("IBM850", 14, WESTERN_MAIN),
            codePage("x-MacRoman", 16, WESTERN_MAIN),
            new Candidate(TextEncoding.SHIFT_JIS.charset(), 0, List.of(new Use(SHIFT_JIS, 0))),
            new Candidate(TextEncoding.EUC_JP.charset(), 0, List.of(new Use(EUC_JP, 0))),
            codePage("GB18030", 2, List.of(new Use(SIMPLIFIED, 0), new Use(TRADITIONAL_IN_GBK, 5))),
            codePage("x-windows-950", 2, List.of(new Use(BIG5, 0))),
            codePage("x-windows-949", 3, List.of(new Use(KOREAN, 0))));

    private Candidates() {}

    private static Candidate codePage(String name, double bits, List<Use> uses) {
        return new Candidate(Charset.forName(name), bits, uses);
    }
}
