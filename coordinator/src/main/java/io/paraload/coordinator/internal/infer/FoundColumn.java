package io.paraload.coordinator.internal.infer;

/**
 * What some of the files have shown of one column.
 *
 * @param heading as the first of them has it, or ""
 * @param textKinds the {@link ValueKinds} of its values in delimited files and folders' names, with each file's decimal mark settled
 * @param jsonKinds likewise in JSON Lines
 * @param declared the one type that holds those that files declare, or ""
 * @param lacksMark whether a file has left its decimal mark open
 */
record FoundColumn(String heading, String name, int textKinds, int jsonKinds, String declared, boolean lacksMark) {
    static FoundColumn ofText(String heading, String name, int kinds, TypeChoice marks) {
        return new FoundColumn(heading, name, marks.settle(kinds), 0, "", marks.decimalMark() == null);
    }

    static FoundColumn ofJson(String key, String name, int kinds) {
        return new FoundColumn(key, name, 0, TypeChoice.WITH_POINT.settle(kinds), "", false);
    }

    FoundColumn and(FoundColumn later) {
        return new FoundColumn(
                heading.isEmpty() ? later.heading : heading,
                name,
                textKinds | later.textKinds,
                jsonKinds | later.jsonKinds,
                Widening.of(declared, later.declared),
                lacksMark || later.lacksMark);
    }

    InferredTable.Column toColumn() {
        int kinds = textKinds | jsonKinds;
        String inferred = kinds == 0 ? "" : TypeChoice.SETTLED.typeOf(kinds);
        // A delimited file's text need not be JSON.
        String type =
                Widening.of(declared, textKinds != 0 && inferred.equals(TypeChoice.JSONB) ? TypeChoice.TEXT : inferred);
        return new InferredTable.Column(
                heading,
                name,
                type.isEmpty() ? TypeChoice.TEXT : type,
                declared.isEmpty() && jsonKinds == 0 ? TypeChoice.adviceFor(kinds, lacksMark) : "");
    }
}
