package io.paraload.tests.faults;

import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.ClassOrderer;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.TestClassOrder;

/**
 * The build runs the tests of the {@link Lab} through this class, and so in one process. In two, each would build a
 * lab, and the loads of one could starve the other past its short timeouts.
 */
@TestClassOrder(ClassOrderer.OrderAnnotation.class)
class ManyHostsIT {
    @Nested
    @Order(1)
    class Faults extends FaultIT {}

    @Nested
    @Order(2)
    class Network extends NetworkIT {}

    /** Even when idle, its processes would take time from the tests that follow. */
    @AfterAll
    static void removeLab() throws Exception {
        Lab.removeShared();
    }
}
