package io.paraload.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class SubnetTest {
    @Test
    void twoLabsThatWouldBeginWithTheSameSubnetGetDifferentOnes() throws Exception {
        try (Subnet first = Subnet.claim();
                Subnet second = Subnet.claim()) {
            assertThat(second.number()).isBetween(1, 254).isNotEqualTo(first.number());
        }
    }
}
