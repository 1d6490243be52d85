package io.paraload.codec.internal;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.MessageLite;
import io.paraload.protocol.Protocol;
import io.paraload.protocol.message.ColumnSpec;
import io.paraload.protocol.message.CsvSpec;
import io.paraload.protocol.message.Duplicates;
import io.paraload.protocol.message.OwnTable;
import io.paraload.protocol.message.RecordSpec;
import io.paraload.protocol.message.Reference;
import io.paraload.protocol.message.Referrers;
import io.paraload.protocol.message.Task;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TaskFeaturesTest {
    private static final String NUMBER = "_FIELD_NUMBER";
    /** The generated classes have no descriptors, but a constant for each field. */
    private static Stream<String> pathsOf(Class<?> message, String prefix) {
        return Stream.of(message.getFields())
                .map(Field::getName)
                .filter(constant -> constant.endsWith(NUMBER))
                .map(constant -> constant.replace(NUMBER, "").toLowerCase(Locale.ROOT))
                .flatMap(field -> Stream.concat(
                        Stream.of(prefix + field),
                        Stream.of(message.getDeclaredMethods())
                                .filter(getter -> getter.getName().equalsIgnoreCase("get" + field.replace("_", "")))
                                .map(Method::getReturnType)
                                .filter(MessageLite.class::isAssignableFrom)
                                .flatMap(inner -> pathsOf(inner, prefix + field + "."))));
    }

    @Test
    void everyFieldOfATaskHasOneVersion() {
        assertThat(TaskFeatures.ALL.stream()
                        .flatMap(feature -> Stream.of(feature.fields().split("\\s+")))
                        .filter(field -> !field.isEmpty()))
                .containsExactlyInAnyOrderElementsOf(pathsOf(Task.class, "")
                        // Those messages are listed where the task has them itself.
                        .filter(path -> !path.matches("mixed\\.parts\\.(dat|csv|supplied_fields|cells\\.fields)\\..*"))
                        .toList());
    }

    @Test
    void thisReleaseTakesTheNewestTask() {
        assertThat(TaskFeatures.ALL.stream()
                        .mapToInt(TaskFeatures.Feature::version)
                        .max())
                .hasValue(Protocol.VERSION);
    }

    /** Workers of earlier releases rely on these. */
    @Test
    void aTaskGetsTheLowestVersionThatCarriesIt() {
        CsvSpec csv = CsvSpec.getDefaultInstance();
        assertVersion(
                1,
                task().setReplace(true)
                        .setServerIdentity("x")
                        .addColumns(ColumnSpec.newBuilder().setKind("CHAR")));
        assertThat(TaskFeatures.versionFor(task(), true)).isEqualTo(2);
        assertThat(TaskFeatures.versionFor(task().setCsv(csv), true)).isEqualTo(3);
        assertVersion(
                3,
                task().setDryRun(true),
                task().setVerify(true),
                task().setCsv(csv).setDuplicates(Duplicates.DUPLICATES_REJECT));
        assertVersion(
                4,
                task().setDuplicates(Duplicates.DUPLICATES_REJECT),
                task().setRecord(RecordSpec.getDefaultInstance()).setVerify(true),
                task().addColumns(ColumnSpec.newBuilder().setMaxElements(2)),
                task().addColumns(ColumnSpec.newBuilder().setKind("XML")).setCsv(csv),
                task().setWarnsOfCuts(true),
                task().setFillFactor(90),
                task().setIndexFillFactor(90),
                task().setDefersIndexes(true),
                task().setKeepsReaders(true),
                task().setInputFile("").setInquiry(true));
        assertVersion(1, task().setReferrers(Referrers.getDefaultInstance()));
        assertVersion(10, task().setReferrers(Referrers.newBuilder().setInUse(true)));
        assertVersion(
                11,
                task().setKeepsReaders(true).setOwnTable(OwnTable.newBuilder().setAdopted(true)));
        assertVersion(5, task().setFillFactor(90).addReferences(Reference.getDefaultInstance()));
        assertVersion(3, task().setCsv(csv.toBuilder().addDoubts("NULL_MARK")));
        assertVersion(
                7, task().addColumns(ColumnSpec.newBuilder().setPgType(ColumnSpec.CatalogType.getDefaultInstance())));
        assertVersion(6, task().setCsv(csv.toBuilder().setSyntax(CsvSpec.Syntax.getDefaultInstance())));
    }

    @Test
    void stringsThatEarlierReleasesReadOtherwiseNeedNewerWorkersAndReaders() {
        Task.Builder utf16 =
                task().addColumns(ColumnSpec.newBuilder().setKind("VARCHAR").setUtf16(true));
        Task.Builder national = task().addColumns(ColumnSpec.newBuilder().setKind("NCHAR"));
        assertVersion(
                9, utf16, national, task().setRecord(RecordSpec.newBuilder().setCountsCutBlanks(true)));
        assertThat(TaskFeatures.readVersionFor(utf16)).isEqualTo(2);
        assertThat(TaskFeatures.readVersionFor(task())).isEqualTo(1);
        assertVersion(3, utf16.setCsv(CsvSpec.getDefaultInstance()));
        assertVersion(4, national.setRecord(RecordSpec.newBuilder().setKind("FIXED")));
    }

    private static Task.Builder task() {
        return Task.newBuilder();
    }

    private static void assertVersion(int version, Task.Builder... tasks) {
        assertThat(tasks)
                .extracting(task -> TaskFeatures.versionFor(task, false))
                .containsOnly(version);
    }
}
