package io.paraload.codec.internal;

import io.paraload.format.RecordFormat;
import io.paraload.format.TypeKind;
import io.paraload.protocol.Protocol;
import io.paraload.protocol.internal.ReadService;
import io.paraload.protocol.message.ColumnSpec;
import io.paraload.protocol.message.Duplicates;
import io.paraload.protocol.message.MixedSpec;
import io.paraload.protocol.message.StorePath;
import io.paraload.protocol.message.TaskOrBuilder;
import java.util.List;
import java.util.function.Predicate;

/**
 * The protocol version that each field of a task needs. A worker ignores a field that it does not know, so a task must
 * state a version that makes such a worker refuse it.
 */
public final class TaskFeatures {
    /** A decision may commit some of a load's tasks and not others. No field of the task shows that. */
    private static final int PARTIAL_COMMIT_VERSION = 2;

    private static final int CSV_VERSION = 3;
    private static final int TEXT_FORMATS_VERSION = 6;
    private static final int FAST_PATHS_VERSION = 7;
    private static final int ADOPTION_VERSION = 8;
    private static final int STRINGS_VERSION = 9;
    private static final int REFERRERS_VERSION = 10;
    private static final int MIXED_VERSION = 11;
    private static final int ADOPTED_READERS_VERSION = 11;
    private static final int CELLS_VERSION = 12;

    /** The fields, by their paths in queue.proto, that a worker must understand if the task uses the feature. */
    record Feature(int version, String fields, Predicate<TaskOrBuilder> isUsed) {}

    static final List<Feature> ALL = List.of(
            new Feature(1, """
                    id id.load_id id.rdarea id.attempt version server index replace saved_reject_limit path
                    table_partition_count lock_timeout_millis partitions partitions.schema partitions.name
                    columns columns.name columns.kind columns.length columns.scale columns.not_null columns.default_text
                    columns.label dat dat.encoding dat.separator dat.extended dat.enclosure dat.decimals_in_integers""", task -> true),
            // An older worker may ignore it: the coordinator then looks for the prepared transaction itself.
            new Feature(1, "server_identity", task -> true),
            // Only for messages.
            new Feature(1, "replace_option", task -> true),
            new Feature(CSV_VERSION, """
                    csv csv.null_text csv.skips_empty_rows csv.time_zone csv.text_reason csv.date_order
                    csv.fields csv.fields.use csv.fields.date_order csv.fields.number_style""", TaskOrBuilder::hasCsv),
            // An older worker may ignore them: it then reads plain CSV as its own release did.
            new Feature(
                    CSV_VERSION,
                    "csv.doubts csv.fields.doubts_mark csv.fields.trap csv.fields.nesting",
                    TaskOrBuilder::hasCsv),
            new Feature(TEXT_FORMATS_VERSION, """
                    csv.syntax csv.syntax.format csv.syntax.quote csv.syntax.escape csv.syntax.skips_space
                    csv.syntax.keeps_return csv.syntax.null_words csv.fields.date_unit csv.fields.key""", task -> task.getCsv().hasSyntax()),
            new Feature(CSV_VERSION, "dry_run verify", task -> task.getDryRun() || task.getVerify()),
            // A worker of a version before 8 takes these only in the coordinator's own process.
            new Feature(CSV_VERSION, """
                    own_table own_table.writes_receipt own_table.shared own_table.sequence_columns own_table.task_count
                    own_table.bounded own_table.prepared_suffix own_table.sequence_ranges own_table.sequence_ranges.column
                    own_table.sequence_ranges.low own_table.sequence_ranges.high own_table.sequence_ranges.descending""", TaskOrBuilder::hasOwnTable),
            // Version 3 has it for CSV alone.
            new Feature(
                    Protocol.FORMATS_VERSION,
                    "duplicates",
                    task -> !task.hasCsv() && task.getDuplicates() != Duplicates.DUPLICATES_FAIL),
            new Feature(Protocol.FORMATS_VERSION, """
                    record record.kind record.supplied record.enveloped record.empty_strings record.clamps_floats
                    record.converts_spaces record.rejects_overlong record.blank_is_zero record.big_endian
                    record.text_charset record.inline_lobs record.fields record.fields.column record.fields.form
                    record.fields.length record.fields.scale record.fields.null_position record.fields.null_hex
                    record.fields.element_count record.fields.counted record.fields.padded record.fields.keeps_last_nulls
                    record.fields.strips_quotes record.fields.filler""", TaskOrBuilder::hasRecord),
            new Feature(Protocol.FORMATS_VERSION, "columns.max_elements", TaskFeatures::hasArrayOrXml),
            new Feature(
                    Protocol.FORMATS_VERSION,
                    "warns_of_cuts fill_factor index_fill_factor defers_indexes keeps_readers",
                    task -> task.getWarnsOfCuts()
                            || task.getFillFactor() + task.getIndexFillFactor() > 0
                            || task.getDefersIndexes()
                            || task.getKeepsReaders()),
            // An inquiry has an empty input_file, so that a worker of version 4 accepts it too.
            new Feature(
                    Protocol.FORMATS_VERSION, "input_file inquiry", task -> task.hasInputFile() || task.getInquiry()),
            new Feature(Protocol.REFERENCES_VERSION, """
                    references references.name references.columns references.key_columns
                    references.table references.table.schema references.table.name""", task -> task.getReferencesCount() > 0),
            new Feature(
                    FAST_PATHS_VERSION,
                    """
                    columns.pg_type columns.pg_type.base columns.pg_type.modifier columns.pg_type.array
                    columns.pg_type.oid columns.pg_type.name columns.pg_type.labels""",
                    task -> task.getColumnsList().stream().anyMatch(ColumnSpec::hasPgType)),
            // An older worker may ignore it and use COPY, unless the user has ruled that out.
            new Feature(FAST_PATHS_VERSION, "logged_path", task -> task.getLoggedPath() == StorePath.STORE_PATH_DIRECT),
            new Feature(
                    ADOPTION_VERSION,
                    "own_table.adopted",
                    task -> task.getOwnTable().getAdopted()),
            new Feature(
                    STRINGS_VERSION,
                    "record.counts_cut_blanks",
                    task -> task.getRecord().getCountsCutBlanks()),
            new Feature(STRINGS_VERSION, "columns.utf16", TaskFeatures::hasNewStringRules),
            // While no row refers to the table, an older worker may ignore them, and replaces the rows as its release
            // did.
            new Feature(REFERRERS_VERSION, """
                    referrers referrers.key_columns referrers.in_use referrers.keys referrers.keys.name referrers.keys.columns
                    referrers.keys.tables referrers.keys.tables.schema referrers.keys.tables.name""", task -> task.getReferrers().getInUse()),
            // No new field, but an older worker would truncate an adopted table all the same.
            new Feature(
                    ADOPTED_READERS_VERSION,
                    "",
                    task -> task.getKeepsReaders() && task.getOwnTable().getAdopted()),
            new Feature(MIXED_VERSION, """
                mixed mixed.parts mixed.parts.dat mixed.parts.csv mixed.parts.own mixed.parts.supplied
                mixed.parts.supplied_fields""", TaskOrBuilder::hasMixed),
            new Feature(
                    CELLS_VERSION,
                    "mixed.parts.cells mixed.parts.cells.positions mixed.parts.cells.fields mixed.parts.cells.null_words",
                    TaskFeatures::hasCells));

    private TaskFeatures() {}

    /** The lowest that can carry the task, so that a worker of an earlier release still takes it. */
    public static int versionFor(TaskOrBuilder task, boolean commitsPartly) {
        int version = commitsPartly ? PARTIAL_COMMIT_VERSION : 1;
        for (Feature feature : ALL) {
            if (feature.version() > version && feature.isUsed().test(task)) {
                version = feature.version();
            }
        }
        return version;
    }

    /** The version that a reader of the task's input needs, since it converts keys as a worker does. */
    public static int readVersionFor(TaskOrBuilder task) {
        if (task.hasMixed()) {
            return hasCells(task) ? ReadService.VERSION : ReadService.MIXED_VERSION;
        }
        return hasNewStringRules(task) ? ReadService.STRINGS_VERSION : ReadService.FIRST_VERSION;
    }

    /**
     * Earlier releases count UTF-16 otherwise, keep the wide blanks that pad an NCHAR in DAT or an NVARCHAR in a
     * fixed-size record, and leave the BINARY values of a UTF-16 DAT file in UTF-8.
     */
    private static boolean hasNewStringRules(TaskOrBuilder task) {
        RecordFormat.Kind format = task.getRecord().getKind().isEmpty()
                ? RecordFormat.Kind.DAT
                : RecordFormat.Kind.valueOf(task.getRecord().getKind());
        if (task.hasCsv() || format == RecordFormat.Kind.UNLOAD) {
            return false;
        }
        return task.getColumnsList().stream().anyMatch(ColumnSpec::getUtf16)
                || (format == RecordFormat.Kind.FIXED && has(task, TypeKind.NVARCHAR))
                || (format == RecordFormat.Kind.DAT
                        && (has(task, TypeKind.NCHAR)
                                || (has(task, TypeKind.BINARY)
                                        && !task.getRecord().getTextCharset().isEmpty())));
    }

    private static boolean hasCells(TaskOrBuilder task) {
        return task.getMixed().getPartsList().stream().anyMatch(MixedSpec.Part::hasCells);
    }

    private static boolean has(TaskOrBuilder task, TypeKind kind) {
        return task.getColumnsList().stream()
                .anyMatch(column -> column.getKind().equals(kind.name()));
    }

    private static boolean hasArrayOrXml(TaskOrBuilder task) {
        return has(task, TypeKind.XML)
                || task.getColumnsList().stream().anyMatch(column -> column.getMaxElements() > 0);
    }
}
