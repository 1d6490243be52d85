package io.paraload.tests.architecture;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaModifier;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The order and the size of the packages within the modules. */
class PackagesTest {
    private static final int MAX_TYPES = 25;

    /** Each may use only those before it, and its module's released types. */
    private static final List<String> INTERNAL = List.of("""
            format.internal format.internal.text format.internal.value format.internal.pgtext format.internal.record
            format.internal.textfile format.internal.cells format.internal.mixed
            protocol.internal
            codec.internal
            dictionary.internal dictionary.internal.lexer dictionary.internal.parser dictionary.internal.ddl
            coordinator.internal.url coordinator.internal coordinator.internal.listing
            coordinator.internal.charset coordinator.internal.sample coordinator.internal.detect
            coordinator.internal.parquet coordinator.internal.files coordinator.internal.infer
            coordinator.internal.decide coordinator.internal.input coordinator.internal.plan
            coordinator.internal.range coordinator.internal.reject coordinator.internal.run coordinator.internal.cluster coordinator.internal.database
            coordinator.internal.backup
            worker.internal.session worker.internal.table worker.internal.copy worker.internal.batch
            worker.internal.direct worker.internal.transaction
            reader.internal
            api.internal
            cli.internal cli.internal.control cli.internal.output cli.internal.rdarea cli.internal.job cli.internal.sql cli.internal.load
            deploy.internal.manual deploy.internal.download""".split("\\s+"));

    /** Likewise, the packages that hold released types. Those on one line use each other, which their public types fix for good. */
    private static final List<List<String>> RELEASED =
            """
            format
            protocol.message
            protocol protocol.stream
            protocol.queue
            dictionary.table
            dictionary dictionary.sql
            dictionary.catalog
            coordinator.split
            coordinator.input
            coordinator.control
            coordinator
            worker.page
            worker.store
            worker
            api
            cli cli.cluster cli.progress cli.report cli.monitor cli.rdarea cli.definition cli.load
            deploy
            deploy.licenses""".lines().map(line -> List.of(line.split(" "))).toList();

    private static final Map<String, List<JavaClass>> TYPES = ModulesTest.CLASSES.stream()
            .filter(type -> type.isTopLevelClass() && !type.getSimpleName().equals("package-info"))
            .collect(groupingBy(PackagesTest::packageOf));

    private static String packageOf(JavaClass type) {
        return type.getPackageName().replaceFirst("^io\\.paraload\\.", "");
    }

    private static Stream<Dependency> dependencies() {
        return ModulesTest.CLASSES.stream().flatMap(type -> type.getDirectDependenciesFromSelf().stream());
    }

    private static int releasedRank(JavaClass type) {
        return RELEASED.stream()
                .filter(line -> line.contains(packageOf(type)))
                .findFirst()
                .map(RELEASED::indexOf)
                .orElse(-1);
    }

    @Test
    void everyPackageHasItsPlaceInTheOrder() {
        assertThat(TYPES.keySet())
                .containsExactlyInAnyOrderElementsOf(
                        Stream.concat(INTERNAL.stream(), RELEASED.stream().flatMap(List::stream))
                                .toList());
    }

    @Test
    void internalPackagesUseOnlyEarlierOnes() {
        assertThat(dependencies()
                        .filter(use -> {
                            int from = INTERNAL.indexOf(packageOf(use.getOriginClass()));
                            return from >= 0 && INTERNAL.indexOf(packageOf(use.getTargetClass())) > from;
                        })
                        .map(Dependency::getDescription))
                .isEmpty();
    }

    @Test
    void releasedPackagesHaveNoNewCycle() {
        assertThat(dependencies()
                        .filter(use -> {
                            int from = releasedRank(use.getOriginClass());
                            return from >= 0 && releasedRank(use.getTargetClass()) > from;
                        })
                        .map(Dependency::getDescription))
                .isEmpty();
    }

    @Test
    void internalPackagesDoNotCallTheirOwnEntryPoints() {
        Map.of(
                        "format", "CsvRowDecoder|DatRowDecoder|CsvSamples",
                        "dictionary", "Definer|Installer|Exporter",
                        "coordinator", "Coordinator|DatabaseCoordinator",
                        "worker", "Worker|store\\.BackEnd|store\\.LoadTransaction",
                        "api", "Loader",
                        "cli", "Main|load\\.LoadCommand")
                .forEach((module, entryPoints) -> noClasses()
                        .that()
                        .resideInAPackage("io.paraload." + module + ".internal..")
                        .should()
                        .dependOnClassesThat()
                        .haveNameMatching("io\\.paraload\\." + module + "\\.(" + entryPoints + ")(\\$.*)?")
                        .check(ModulesTest.CLASSES));
    }

    @Test
    void onlyPackagesOfReleasedTypesAreLarge() {
        Set<String> large = Set.copyOf(TYPES.keySet().stream()
                .filter(name -> TYPES.get(name).size() > MAX_TYPES && !name.equals("protocol.message"))
                .toList());
        assertThat(large).doesNotContainAnyElementsOf(INTERNAL);
        assertThat(large.stream().flatMap(name -> TYPES.get(name).stream()))
                .allMatch(type -> type.getModifiers().contains(JavaModifier.PUBLIC));
    }

    @Test
    void everyPackageSaysWhatBelongsThere() {
        assertThat(TYPES.keySet())
                .filteredOn(name -> !name.equals("protocol.message"))
                .allMatch(name -> ModulesTest.CLASSES.contain("io.paraload." + name + ".package-info"));
    }
}
