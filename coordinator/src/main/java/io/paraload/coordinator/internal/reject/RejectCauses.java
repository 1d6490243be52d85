package io.paraload.coordinator.internal.reject;

import com.google.protobuf.ByteString;
import io.paraload.coordinator.RejectCause;
import io.paraload.protocol.message.Reject;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Groups rejects by their cause, in bounded memory. */
public final class RejectCauses {
    /** A trigger can word each message differently. Past this many, the rest are counted together. */
    static final int MAX_CAUSES = 100;

    static final int MAX_SAMPLES = 3;
    private static final int MAX_RECORD_BYTES = 240;
    private static final int MAX_REASON_CHARACTERS = 200;

    /** Each partition of a cluster's table has its own for one key. */
    private static final Pattern PARTITION_INDEX = Pattern.compile("\"t\\d+_p\\d+_i\\d+\"");

    private record Key(String messageId, String column, String reason) {}

    private static final class Group {
        final List<RejectCause.Sample> samples = new ArrayList<>();
        long rowCount;

        boolean wants(long line) {
            return samples.size() < MAX_SAMPLES
                    || line < samples.get(MAX_SAMPLES - 1).line();
        }

        void keep(RejectCause.Sample sample) {
            samples.add(sample);
            samples.sort(Comparator.comparingLong(RejectCause.Sample::line));
            samples.subList(Math.min(samples.size(), MAX_SAMPLES), samples.size())
                    .clear();
        }
    }

    private final Map<Key, Group> groups = new LinkedHashMap<>();

    /** The place is asked for only if the reject becomes a sample. Without a charset, records are binary. */
    void add(Reject reject, Supplier<String> place, @Nullable Charset charset) {
        Group group = groupOf(
                new Key(RejectMessages.messageId(reject), reject.getColumn(), withoutValues(reject.getCause())));
        group.rowCount++;
        if (group.wants(reject.getLine())) {
            group.keep(new RejectCause.Sample(
                    reject.getLine(), place.get(), reject.getCause(), show(reject.getRecord(), charset)));
        }
    }

    private Group groupOf(Key key) {
        boolean hasRoom = groups.size() < MAX_CAUSES || groups.containsKey(key);
        return groups.computeIfAbsent(hasRoom ? key : new Key("", "", "other causes"), absent -> new Group());
    }

    /** The commonest first. */
    List<RejectCause> list() {
        List<RejectCause> causes = new ArrayList<>();
        groups.forEach((key, group) -> causes.add(new RejectCause(
                key.messageId(), key.column(), key.reason(), group.rowCount, List.copyOf(group.samples))));
        if (causes.size() > 1) {
            causes.sort(Comparator.comparingLong(RejectCause::rowCount).reversed());
        }
        return List.copyOf(causes);
    }

    /** Those of two stretches of one job. */
    public static List<RejectCause> sum(List<RejectCause> first, List<RejectCause> second) {
        RejectCauses sum = new RejectCauses();
        for (RejectCause cause : Stream.concat(first.stream(), second.stream()).toList()) {
            Group group = sum.groupOf(new Key(cause.messageId(), cause.column(), cause.reason()));
            group.rowCount += cause.rowCount();
            cause.samples().stream().limit(MAX_SAMPLES - group.samples.size()).forEach(group.samples::add);
        }
        return sum.list();
    }

    /** A message up to its detail or its advice, with dots for what it quotes, unless that is a constraint's name. */
    static String withoutValues(String message) {
        StringBuilder reason = new StringBuilder();
        for (int i = 0; i < message.length() && reason.length() < MAX_REASON_CHARACTERS; i++) {
            char next = message.charAt(i);
            if ((next == ':' || next == ';' || next == ' ') && beginsAside(message, i)) {
                break;
            }
            boolean opens = (next == '\'' || next == '"') && (i == 0 || " (".indexOf(message.charAt(i - 1)) >= 0);
            if (opens
                    && (!message.startsWith("constraint ", i - "constraint ".length())
                            || PARTITION_INDEX
                                    .matcher(message)
                                    .region(i, message.length())
                                    .lookingAt())) {
                reason.append(i == 0 ? "the value" : "...");
                i = closingQuote(message, i);
            } else {
                reason.append(next);
            }
        }
        return reason.toString();
    }

    private static boolean beginsAside(String message, int index) {
        return message.startsWith(": ", index)
                || message.startsWith("; ", index)
                || message.startsWith(" (by its", index);
    }

    /** Values are not escaped, so a quote closes one only at the end of a word. */
    private static int closingQuote(String message, int opening) {
        int index = opening;
        do {
            index = message.indexOf(message.charAt(opening), index + 1);
        } while (index >= 0 && index + 1 < message.length() && " ,;:)".indexOf(message.charAt(index + 1)) < 0);
        return index < 0 ? message.length() : index;
    }

    private static String show(ByteString record, @Nullable Charset charset) {
        ByteString start = record.substring(0, Math.min(record.size(), MAX_RECORD_BYTES));
        String shown = charset == null
                ? HexFormat.ofDelimiter(" ").formatHex(start.toByteArray())
                : start.toString(charset).replaceFirst("\\r?\\n\\z", "");
        return start.size() < record.size() ? shown + "..." : shown;
    }
}
