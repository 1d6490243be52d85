package io.paraload.coordinator.internal.charset;

import io.paraload.format.TextEncoding;
import java.nio.charset.Charset;
import java.util.Locale;
import java.util.Optional;

/** The names of encodings: PostgreSQL's, Java's, and the spellings that people use. */
public final class CharsetNames {
    private CharsetNames() {}

    /** Nothing if Java cannot both read and write it. */
    public static Optional<Charset> named(String name) {
        String usual = javaName(name.toLowerCase(Locale.ROOT).replaceAll("[-_ ]", ""), name);
        try {
            return Optional.of(TextEncoding.named(usual)
                            .map(TextEncoding::charset)
                            .orElseGet(() -> Charset.forName(usual)))
                    .filter(Charset::canEncode);
        } catch (IllegalArgumentException unknown) {
            return Optional.empty();
        }
    }

    /** PostgreSQL, too, ignores case and punctuation. Java would take cp874, cp949 and cp950 for IBM's code pages. */
    private static String javaName(String bare, String name) {
        return switch (bare) {
            case "unicode", "utf8sig", "utf8bom" -> "UTF-8";
            case "mskanji", "win932", "windows932" -> "Shift_JIS";
            case "shiftjis2004" -> "x-SJIS_0213";
            case "uhc", "cp949", "win949", "windows949" -> "x-windows-949";
            case "cp950", "win950", "windows950" -> "x-windows-950";
            case "cp874", "win874", "windows874" -> "x-windows-874";
            case "win936", "windows936" -> "GBK";
            case "alt", "win866", "windows866" -> "IBM866";
            case "win" -> "windows-1251";
            case "abc", "tcvn", "tcvn5712", "vscii" -> "windows-1258";
            case "koi8", "koi8r" -> "KOI8-R";
            case "koi8u" -> "KOI8-U";
            case "euccn" -> "GB2312";
            case "euckr" -> "EUC-KR";
            case "euctw" -> "x-EUC-TW";
            case "big5" -> "x-Big5-Solaris"; // Java's Big5, and seven more characters that PostgreSQL's has.
            case "gbk", "gb18030", "johab" -> bare;
            case "latin1", "latin2", "latin3", "latin4" -> "ISO-8859-" + bare.substring("latin".length());
            case "latin5" -> "ISO-8859-9";
            case "latin6" -> "ISO-8859-10";
            case "latin7" -> "ISO-8859-13";
            case "latin8" -> "ISO-8859-14";
            case "latin9" -> "ISO-8859-15";
            case "latin10" -> "ISO-8859-16";
            default ->
                bare.matches("win(dows)?\\d+|iso8859\\d\\d?|utf(16|32)([lb]e)?")
                        ? bare.replaceFirst("^win(dows)?", "windows-")
                                .replaceFirst("^iso8859", "ISO-8859-")
                                .replaceFirst("^utf", "UTF-")
                        : name;
        };
    }

    /** The one that is read without being converted first, if it is one of those. */
    public static Optional<TextEncoding> own(Charset charset) {
        // By name, so that a file in UTF-8 does not load the tables of the others.
        return switch (charset.name()) {
            case "UTF-8" -> Optional.of(TextEncoding.UTF_8);
            case "windows-31j" -> Optional.of(TextEncoding.SHIFT_JIS);
            case "x-eucJP-Open" -> Optional.of(TextEncoding.EUC_JP);
            default -> Optional.empty();
        };
    }

    /** A name that {@link #named} takes for it. */
    public static String label(Charset charset) {
        return switch (charset.name()) {
            case "x-windows-949" -> "CP949";
            case "x-windows-950" -> "CP950";
            case "x-Big5-Solaris" -> "Big5";
            case "x-windows-874" -> "windows-874";
            case "x-MacRoman" -> "MacRoman";
            default -> own(charset).map(TextEncoding::label).orElse(charset.name());
        };
    }
}
