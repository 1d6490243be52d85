package io.paraload.format;

import java.nio.charset.Charset;
import java.util.Locale;
import java.util.Optional;

/** The character sets in which a cluster reads input and counts byte lengths. */
public enum TextEncoding {
    UTF_8("UTF-8", "UTF-8"),
    /** Read as Windows code page 932, since that is what files called Shift JIS hold in practice. */
    SHIFT_JIS("Shift_JIS", "windows-31j"),
    /** With JIS X 0212 and the vendor characters that code page 932 has. */
    EUC_JP("EUC-JP", "x-eucJP-Open");

    private final String label;
    private final String charsetName;

    TextEncoding(String label, String charsetName) {
        this.label = label;
        this.charsetName = charsetName;
    }

    /** Finds an encoding by any of its usual names, whatever their case and punctuation. */
    public static Optional<TextEncoding> named(String name) {
        return switch (name.toLowerCase(Locale.ROOT).replaceAll("[-_ ]", "")) {
            case "utf8" -> Optional.of(UTF_8);
            case "shiftjis", "sjis", "cp932", "ms932", "windows31j" -> Optional.of(SHIFT_JIS);
            case "eucjp", "ujis", "euc" -> Optional.of(EUC_JP);
            default -> Optional.empty();
        };
    }

    public String label() {
        return label;
    }

    public Charset charset() {
        return Charset.forName(charsetName);
    }
}
