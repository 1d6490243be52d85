package io.paraload.coordinator.internal;

/** Something that the operator should know while a load runs. Programs act on its id, and never on its text. */
public record Notice(Id id, String text) {
    public enum Severity {
        INFO,
        WARNING
    }

    public enum Id {
        /** A choice that the load has made. */
        REMARK("", Severity.INFO),
        /** A setback that the load goes on after, or something that it leaves to the operator. */
        WARNING("", Severity.WARNING),
        ROWS_READ("KFPL00706-I", Severity.INFO),
        INDEXES_DEFERRED("KFPL00710-I", Severity.INFO),
        BUILDING_INDEXES("KFPL00715-I", Severity.INFO),
        JOB_COMMITTED("KFPL00800-I", Severity.INFO),
        JOB_RESUMED("KFPL00810-I", Severity.INFO),
        LOB_COLUMN_UNUSED("KFPL16325-W", Severity.WARNING),
        INPUT_DETECTED("KFPL90100-I", Severity.INFO),
        INPUT_SPLIT("KFPL90101-I", Severity.INFO),
        UNIQUE_INDEXES_BUILT("KFPL90102-I", Severity.INFO),
        INDEXES_PENDING("KFPL90103-W", Severity.WARNING),
        KEYS_NOT_LOADED("KFPL90107-I", Severity.INFO),
        LOBS_NOT_LOADED("KFPL90140-W", Severity.WARNING),
        REFERENCE_UNCHECKED("KFPL90110-I", Severity.INFO);

        private final String code;
        private final Severity severity;

        Id(String code, Severity severity) {
            this.code = code;
            this.severity = severity;
        }

        public Notice with(String text) {
            return new Notice(this, text);
        }
    }

    public static Notice remark(String text) {
        return Id.REMARK.with(text);
    }

    public static Notice warning(String text) {
        return Id.WARNING.with(text);
    }

    public Severity severity() {
        return id.severity;
    }

    /** As a command prints it, after its message id if it has one. */
    public String line() {
        return id.code.isEmpty() ? text : id.code + " " + text;
    }
}
