package io.paraload.coordinator.internal.charset;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CharsetEncoder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * The encoding in which a load's rejected rows are written back, while later text may still settle it. It is one that
 * all the files may be in, or else UTF-8, and keeps the name that was announced.
 */
public final class SharedCharset extends Charset {
    private final List<Choice> files = new CopyOnWriteArrayList<>();

    public SharedCharset(Choice first) {
        super(first.charset().name(), null);
        files.add(first);
    }

    /** Returns whether the later file may be in the same encoding as the others. */
    public boolean join(Choice later) {
        boolean shared = !Collections.disjoint(files.get(0).charsets(), later.charsets());
        files.add(later);
        return shared;
    }

    public Charset current() {
        List<Charset> common = new ArrayList<>(files.get(0).charsets());
        for (Choice file : files) {
            common.retainAll(file.charsets());
        }
        return common.isEmpty() ? UTF_8 : common.get(0);
    }

    @Override
    public boolean contains(Charset other) {
        return current().contains(other);
    }

    @Override
    public CharsetDecoder newDecoder() {
        return current().newDecoder();
    }

    @Override
    public CharsetEncoder newEncoder() {
        return current().newEncoder();
    }
}
