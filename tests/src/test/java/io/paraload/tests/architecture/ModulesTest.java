package io.paraload.tests.architecture;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.Architectures.LayeredArchitecture;
import java.util.List;
import org.junit.jupiter.api.Test;

class ModulesTest {
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("io.paraload");

    @Test
    void modulesDependOnlyDownwards() {
        LayeredArchitecture modules = layeredArchitecture().consideringOnlyDependenciesInLayers();
        for (String module : List.of("format", "protocol", "dictionary", "coordinator", "worker", "cli", "deploy")) {
            modules = modules.layer(module).definedBy("io.paraload." + module + "..");
        }
        modules.whereLayer("format")
                .mayNotAccessAnyLayer()
                .whereLayer("protocol")
                .mayNotAccessAnyLayer()
                .whereLayer("dictionary")
                .mayOnlyAccessLayers("format")
                .whereLayer("coordinator")
                .mayOnlyAccessLayers("format", "protocol", "dictionary")
                .whereLayer("worker")
                .mayOnlyAccessLayers("format", "protocol")
                .whereLayer("deploy")
                .mayNotBeAccessedByAnyLayer()
                .check(CLASSES);
    }

    @Test
    void formatKnowsNoNetworkAndNoJdbc() {
        noClasses()
                .that()
                .resideInAPackage("io.paraload.format..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("java.net..", "java.sql..")
                .check(CLASSES);
    }

    @Test
    void onlyTheProtocolKnowsNetty() {
        noClasses()
                .that()
                .resideOutsideOfPackage("io.paraload.protocol..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("io.netty..")
                .check(CLASSES);
    }
}
