package io.paraload.format.internal.value;

import io.paraload.format.RowWriter;
import io.paraload.format.internal.text.Bytes;
import org.jspecify.annotations.Nullable;

final class BooleanConverter extends ValueConverter {
    private static final String[] TRUE_WORDS = {"t", "true", "1", "y", "yes", "on"};
    private static final String[] FALSE_WORDS = {"f", "false", "0", "n", "no", "off"};

    @Override
    @Nullable
    public Fault convert(byte[] bytes, int start, int end, RowWriter out) {
        for (int i = 0; i < TRUE_WORDS.length; i++) {
            boolean isTrue = Bytes.spells(TRUE_WORDS[i], bytes, start, end);
            if (isTrue || Bytes.spells(FALSE_WORDS[i], bytes, start, end)) {
                out.writeBoolean(isTrue);
                return null;
            }
        }
        return Fault.NOT_A_BOOLEAN;
    }
}
