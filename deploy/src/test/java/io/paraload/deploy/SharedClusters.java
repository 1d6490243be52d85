package io.paraload.deploy;

import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionContext;

/** For tests on the shared clusters, which it removes after the last of them. */
@ExtendWith(SharedClusters.Removal.class)
interface SharedClusters {
    final class Removal implements BeforeAllCallback {
        private static final AtomicBoolean REGISTERED = new AtomicBoolean();

        @Override
        public void beforeAll(ExtensionContext context) {
            // Not in JUnit's store, which a forked run closes after each class.
            if (!REGISTERED.getAndSet(true)) {
                Runtime.getRuntime().addShutdownHook(new Thread(new FutureTask<>(() -> {
                    try {
                        TestCluster.removeShared();
                    } finally {
                        Lab.removeShared();
                    }
                    return true;
                })));
            }
        }
    }
}
