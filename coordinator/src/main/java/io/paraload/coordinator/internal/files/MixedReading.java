package io.paraload.coordinator.internal.files;

import com.google.protobuf.ByteString;
import io.paraload.coordinator.input.CsvReading;
import io.paraload.coordinator.internal.RecordScreen;
import io.paraload.coordinator.internal.detect.LateFindings;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.coordinator.split.Reading;
import io.paraload.format.Column;
import io.paraload.format.DatDialect;
import io.paraload.format.Framing;
import io.paraload.format.RowDecoder;
import io.paraload.format.ServerInput;
import io.paraload.format.internal.mixed.MixedDecoder;
import io.paraload.protocol.message.ReadPlan;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Files that differ in layout, or whose rows get values from outside them. Each is split by {@link #ofFile its own reading}. */
public final class MixedReading implements Reading {
    /** With a longer tag, chunks shrink, so that one of short records stays small once each has its tag. */
    private static final int USUAL_TAG_BYTES = 32;

    private static final int USUAL_CHUNK_BYTES = 512 << 10;

    private final Reading watcher;
    private final List<FileGroup> groupOfFile;
    private final Parts parts;
    private final ServerInput server;
    private final LateFindings findings;
    /** Neighbours that have the same tag share one. */
    private final List<FileReading> files = new ArrayList<>();

    private MixedReading(Reading watcher, List<FileGroup> groupOfFile, Parts parts, ServerInput server)
            throws InputException {
        this.watcher = watcher;
        this.groupOfFile = groupOfFile;
        this.parts = parts;
        this.server = server;
        this.findings = groupOfFile.stream()
                .filter(TextGroup.class::isInstance)
                .findFirst()
                .flatMap(group -> group.reading().lateFindings())
                .orElseGet(LateFindings::new);
        for (int index = 0; index < groupOfFile.size(); index++) {
            byte[] tag = parts.tagOf(index);
            boolean repeats = index > 0 && Arrays.equals(tag, files.get(index - 1).tag);
            if (!repeats) {
                parts.check(index, tag);
            }
            files.add(repeats ? files.get(index - 1) : new FileReading(index, tag));
        }
    }

    static InputSpec inputOf(InputSpec given, List<FileGroup> groupOfFile, Parts parts, ServerInput server)
            throws InputException {
        MixedReading reading = new MixedReading(given.reading(), groupOfFile, parts, server);
        int tagBytes =
                reading.files.stream().mapToInt(file -> file.tag.length).max().orElse(0);
        return new InputSpec(
                given.files(),
                given.dialect(),
                given.firstLine(),
                CsvReading.maxRecordBytes(),
                given.threadCount(),
                given.chunkBytes() > 0 || tagBytes <= USUAL_TAG_BYTES
                        ? given.chunkBytes()
                        : USUAL_CHUNK_BYTES * USUAL_TAG_BYTES / tagBytes,
                reading);
    }

    @Override
    public Reading ofFile(int fileIndex) {
        return files.get(fileIndex);
    }

    @Override
    public Opened open(int fileIndex) throws IOException, InputException {
        if (fileIndex == 0) {
            findings.clear();
        }
        return groupOfFile.get(fileIndex).reading().open(fileIndex);
    }

    @Override
    public Optional<String> describe(int fileIndex, ReadPlan.File.Builder file) throws IOException, InputException {
        file.setTag(ByteString.copyFrom(files.get(fileIndex).tag));
        return groupOfFile.get(fileIndex).reading().describe(fileIndex, file);
    }

    @Override
    public void describeScreens(ReadPlan.Builder plan) {
        groupOfFile.stream().distinct().map(FileGroup::screenRules).forEach(plan::addPartScreens);
    }

    @Override
    public Optional<LateFindings> lateFindings() {
        return Optional.of(findings);
    }

    @Override
    public void checkUnchanged(int fileIndex) throws InputException {
        watcher.checkUnchanged(fileIndex);
    }

    @Override
    public void checkBeforeCommit() throws InputException {
        watcher.checkBeforeCommit();
        findings.checkFormat("the input");
    }

    /** For records with their tags. */
    @Override
    public RowDecoder newDecoder(List<Column> columns) {
        return new MixedDecoder(parts.all(), columns, server, false);
    }

    @Override
    public String howToRaiseRecordLimit() {
        return groupOfFile.get(0).reading().howToRaiseRecordLimit();
    }

    private final class FileReading implements Reading {
        private final int fileIndex;
        private final byte[] tag;
        private final Reading group;

        FileReading(int fileIndex, byte[] tag) {
            this.fileIndex = fileIndex;
            this.tag = tag;
            this.group = groupOfFile.get(fileIndex).reading();
        }

        @Override
        public byte[] tag() {
            return tag;
        }

        @Override
        public Opened open(int index) throws IOException, InputException {
            return MixedReading.this.open(index);
        }

        @Override
        public RowDecoder newDecoder(List<Column> columns) {
            return parts.ofFile(fileIndex).newDecoder(columns, server, tag);
        }

        @Override
        public @Nullable Framing newFraming() {
            return group.newFraming();
        }

        @Override
        public Framing newLineScanner(DatDialect dialect) {
            return group.newLineScanner(dialect);
        }

        @Override
        public @Nullable RecordScreen newScreen() {
            return group.newScreen();
        }

        @Override
        public boolean hasLines() {
            return group.hasLines();
        }

        @Override
        public boolean countsRows() {
            return group.countsRows();
        }

        @Override
        public @Nullable Charset recordCharset(DatDialect dialect) {
            return group.recordCharset(dialect);
        }

        @Override
        public byte[] preface() {
            return group.preface();
        }

        @Override
        public byte[] restore(byte[] record) {
            return group.restore(record);
        }

        @Override
        public String reloadOptions() {
            return (group.reloadOptions() + " " + parts.folderOptionsOf(fileIndex)).strip();
        }

        @Override
        public Object rejectsKind() {
            return List.of(group, parts.folderOptionsOf(fileIndex));
        }

        @Override
        public String howToRaiseRecordLimit() {
            return group.howToRaiseRecordLimit();
        }
    }
}
