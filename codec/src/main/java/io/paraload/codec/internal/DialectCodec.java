package io.paraload.codec.internal;

import io.paraload.format.DatDialect;
import io.paraload.format.TextEncoding;
import io.paraload.protocol.message.DatFormat;

/** The encoding, the separator and the quotes, which the tasks of every format carry. */
final class DialectCodec {
    private DialectCodec() {}

    static DatFormat write(DatDialect dialect) {
        return DatFormat.newBuilder()
                .setEncoding(dialect.encoding().name())
                .setSeparator(dialect.separator())
                .setExtended(dialect.extended())
                .setEnclosure(dialect.enclosure())
                .setDecimalsInIntegers(dialect.decimalsInIntegers())
                .build();
    }

    static DatDialect read(DatFormat format) {
        return new DatDialect(
                TextEncoding.valueOf(format.getEncoding()),
                (byte) format.getSeparator(),
                format.getExtended(),
                (byte) format.getEnclosure(),
                format.getDecimalsInIntegers());
    }
}
