package io.paraload.dictionary.sql;

import io.paraload.dictionary.Rdarea;
import io.paraload.format.internal.Internal;
import java.util.List;

/** A statement of pdinit or pdmod. */
public sealed interface RdareaStatement {
    /** {@code users} are those who may define tables there; none stands for all. */
    record Create(Rdarea rdarea, List<String> users) implements RdareaStatement {}

    /** One of those that hold HiRDB's dictionary. {@code type} is as pddbls shows it, and the server may be "". */
    @Internal
    record CreateSystem(Rdarea rdarea, String type) implements RdareaStatement {}

    @Internal
    record Initialize(String name) implements RdareaStatement {}

    record Remove(String name) implements RdareaStatement {}

    /** It is understood, and there is nothing to do. */
    record Needless(String reason) implements RdareaStatement {}
}
