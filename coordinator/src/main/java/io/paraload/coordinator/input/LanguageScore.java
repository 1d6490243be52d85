package io.paraload.coordinator.input;

import io.paraload.format.TextEncoding;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** How much a decoded text looks like a language, from 0 to 1, by its characters beyond ASCII. */
final class LanguageScore {
    private static final Pattern RUN = Pattern.compile("[^\\x00-\\x7F]+");
    /** In Shift JIS, the rarer kanji and those of vendors begin above this. */
    private static final int LAST_COMMON_FIRST_BYTE = 0x98;

    private static final String WORDS_OF_ONE_LETTER = "àáåéèíóøúÀÁÅÉÈÍÓØÚµ";
    private static final String SIGNS_WITHIN_WORDS = "’‘´–—·…×\u00A0\u00AD";
    private static final String SIGNS = SIGNS_WITHIN_WORDS + "€£¥¢©®™°±²³§«»‹›‚“”„•÷½¼¾‰¿¡";

    private LanguageScore() {}

    static boolean hasKana(String text) {
        return text.chars().filter(unit -> unit >= 'ぁ' && unit <= 'ヶ').count() * 20
                > text.chars().filter(unit -> unit > 0x7F).count();
    }

    static double ofJapanese(String text) {
        double sum = 0;
        int count = 0;
        for (Matcher run = RUN.matcher(text); run.find(); count += run.group().length()) {
            boolean inLatinWord = isLetter(text, run.start() - 1) || isLetter(text, run.end());
            for (char unit : run.group().toCharArray()) {
                sum += ofJapanese(unit, run.group().length(), inLatinWord);
            }
        }
        return sum / Math.max(1, count);
    }

    private static double ofJapanese(char unit, int runLength, boolean inLatinWord) {
        if (unit >= '｡' && unit <= 'ﾟ') {
            return runLength < (inLatinWord ? 4 : 2) || unit < '･' ? 0 : 1;
        }
        byte[] bytes = String.valueOf(unit).getBytes(TextEncoding.SHIFT_JIS.charset());
        if (bytes.length < 2 || Character.getType(unit) == Character.PRIVATE_USE) {
            return -1;
        }
        if (runLength == 1 && inLatinWord && Character.isIdeographic(unit)) {
            return 0;
        }
        return (bytes[0] & 0xFF) <= LAST_COMMON_FIRST_BYTE ? 1 : 0.5;
    }

    static double ofWestern(String text) {
        int likely = 0;
        int count = 0;
        for (Matcher run = RUN.matcher(text); run.find(); count += run.group().length()) {
            boolean inLatinWord = isLetter(text, run.start() - 1) || isLetter(text, run.end());
            for (int i = run.start(); i < run.end() && run.end() - run.start() <= 4; i++) {
                char unit = text.charAt(i);
                boolean betweenLetters = isLetter(text, i - 1) && isLetter(text, i + 1);
                boolean fits = Character.isLetter(unit)
                        ? inLatinWord || WORDS_OF_ONE_LETTER.indexOf(unit) >= 0 || unit == 'º' || unit == 'ª'
                        : (betweenLetters ? SIGNS_WITHIN_WORDS : SIGNS).indexOf(unit) >= 0;
                likely += fits ? 1 : 0;
            }
        }
        return likely / (double) Math.max(1, count);
    }

    private static boolean isLetter(String text, int index) {
        return index >= 0 && index < text.length() && Character.isLetter(text.charAt(index));
    }
}
