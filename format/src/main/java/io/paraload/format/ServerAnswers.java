package io.paraload.format;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Writes values as the server reads them, and remembers its last answers, since odd spellings repeat. For one thread. */
final class ServerAnswers {
    private static final int MAX_KEPT = 10_000;
    private static final int MAX_KEPT_CHARACTERS = 100;

    private record Question(ColumnType type, String text) {}

    private final ServerInput server;
    private final Map<Question, ServerInput.Answer> kept = new HashMap<>();
    private String lastObjection = "";

    ServerAnswers(ServerInput server) {
        this.server = server;
    }

    /** Null if the text is refused. */
    @Nullable
    ByteBuffer ask(ColumnType type, String text) {
        Question question = new Question(type, text);
        ServerInput.Answer answer = kept.get(question);
        if (answer == null) {
            answer = server.read(type, text);
            if (kept.size() == MAX_KEPT) {
                kept.clear();
            }
            if (text.length() <= MAX_KEPT_CHARACTERS) {
                kept.put(question, answer);
            }
        }
        lastObjection = answer.objection();
        return answer.sent() == null ? null : answer.sent().duplicate();
    }

    String lastObjection() {
        return lastObjection;
    }

    @Nullable
    Fault write(ColumnType type, String text, RowWriter out) {
        ByteBuffer sent = ask(type, text);
        if (sent == null) {
            return Fault.REFUSED_BY_SERVER;
        }
        switch (type.kind()) {
            case SMALLINT -> out.writeInt16(sent.getShort());
            case INTEGER, DATE -> out.writeInt32(sent.getInt());
            case BIGINT, TIME, TIMESTAMP, TIMESTAMPTZ -> out.writeInt64(sent.getLong());
            case SMALLFLT -> out.writeFloat32(sent.getFloat());
            case FLOAT -> out.writeFloat64(sent.getDouble());
            case DECIMAL -> out.writeDecimal(Decimal.ofSent(sent));
            case BOOLEAN -> out.writeBoolean(sent.get() != 0);
            case UUID -> out.writeUuid(sent.getLong(0), sent.getLong(Long.BYTES));
            case INTERVAL_YEAR_TO_DAY, INTERVAL_HOUR_TO_SECOND ->
                out.writeInterval(sent.getInt(12), sent.getInt(8), sent.getLong(0));
            default -> out.writeBytes(sent.array(), sent.arrayOffset(), sent.limit());
        }
        return null;
    }
}
