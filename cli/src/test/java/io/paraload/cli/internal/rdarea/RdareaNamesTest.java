package io.paraload.cli.internal.rdarea;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RdareaNamesTest {
    @ParameterizedTest
    @CsvSource({
        "RD1, RD1, false, true",
        "RD10, RD1, false, false",
        "RD1, RD1*, false, true",
        "RDUSER1, *USER*, false, true",
        "RDUSERUSER, RD*USER, false, true",
        "RDUSER1, RD*USER, false, false",
        "ABA, AB*BA, false, false",
        "RDUSER, ..USER, true, true",
        "RDUSER, ..USER, false, false",
        "USER, .USER, true, false",
        "RD, RD., true, false",
    })
    void fits(String name, String pattern, boolean dots, boolean expected) {
        assertThat(RdareaNames.fits(name, pattern, dots)).isEqualTo(expected);
    }
}
