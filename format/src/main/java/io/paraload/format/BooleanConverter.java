package io.paraload.format;

import org.jspecify.annotations.Nullable;

final class BooleanConverter extends ValueConverter {
    private static final String[] TRUE_WORDS = {"t", "true", "1", "y", "yes", "on"};
    private static final String[] FALSE_WORDS = {"f", "false", "0", "n", "no", "off"};

    @Override
    @Nullable
    Fault convert(byte[] bytes, int start, int end, RowWriter out) {
        for (int i = 0; i < TRUE_WORDS.length; i++) {
            boolean isTrue = spells(bytes, start, end, TRUE_WORDS[i]);
            if (isTrue || spells(bytes, start, end, FALSE_WORDS[i])) {
                out.writeBoolean(isTrue);
                return null;
            }
        }
        return Fault.NOT_A_BOOLEAN;
    }

    private static boolean spells(byte[] bytes, int start, int end, String word) {
        if (end - start != word.length()) {
            return false;
        }
        for (int i = 0; i < word.length(); i++) {
            if (Character.toLowerCase(bytes[start + i] & 0xFF) != word.charAt(i)) {
                return false;
            }
        }
        return true;
    }
}
