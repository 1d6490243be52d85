package io.paraload.deploy;

import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionContext;

/** For tests on the shared clusters, which it removes after the last of them. */
@ExtendWith(SharedClusters.Removal.class)
interface SharedClusters {
    final class Removal implements BeforeAllCallback {
        @Override
        public void beforeAll(ExtensionContext context) {
            AutoCloseable removal = TestCluster::removeShared;
            context.getRoot().getStore(ExtensionContext.Namespace.GLOBAL).put(Removal.class, removal);
            AutoCloseable labRemoval = Lab::removeShared;
            context.getRoot().getStore(ExtensionContext.Namespace.GLOBAL).put(Lab.class, labRemoval);
        }
    }
}
