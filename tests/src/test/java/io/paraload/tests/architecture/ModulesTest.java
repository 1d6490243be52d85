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
    static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("io.paraload");

    @Test
    void modulesDependOnlyDownwards() {
        LayeredArchitecture modules = layeredArchitecture().consideringOnlyDependenciesInLayers();
        for (String module : List.of(
                "format",
                "protocol",
                "codec",
                "dictionary",
                "coordinator",
                "worker",
                "reader",
                "api",
                "cli",
                "deploy")) {
            modules = modules.layer(module).definedBy("io.paraload." + module + "..");
        }
        modules.whereLayer("format")
                .mayNotAccessAnyLayer()
                .whereLayer("protocol")
                .mayNotAccessAnyLayer()
                .whereLayer("codec")
                .mayOnlyAccessLayers("format", "protocol")
                .whereLayer("dictionary")
                .mayOnlyAccessLayers("format")
                .whereLayer("coordinator")
                .mayOnlyAccessLayers("format", "protocol", "codec", "dictionary")
                .whereLayer("worker")
                .mayOnlyAccessLayers("format", "protocol", "codec")
                .whereLayer("reader")
                .mayOnlyBeAccessedByLayers("cli")
                .whereLayer("api")
                .mayOnlyBeAccessedByLayers("cli")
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
