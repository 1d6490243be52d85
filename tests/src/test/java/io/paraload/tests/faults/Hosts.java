package io.paraload.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Set;

/** The machines of a {@link Lab}. They share its directory, and the tests' own process can reach each. */
interface Hosts {
    /** Containers under -Pcontainers, else network namespaces, else, without the right to make those, loopback. */
    static Hosts make(List<String> names, Path shared) throws Exception {
        if (Boolean.getBoolean("hosts.containers")) {
            return new ContainerHosts(names, shared);
        }
        if (NamespaceHosts.areAllowed()) {
            return new NamespaceHosts(names);
        }
        assertThat(Boolean.getBoolean("hosts.required"))
                .as("lacks network namespaces")
                .isFalse();
        Subnet claimed = Subnet.claim();
        return new Hosts() {
            @Override
            public String address(String host) {
                return "127.0." + claimed.number() + "." + (1 + names.indexOf(host));
            }

            @Override
            public List<String> prefix(String host, Set<String> variables) {
                return List.of();
            }

            @Override
            public boolean canCut() {
                return false;
            }

            @Override
            public void setConnected(String host, boolean connected) {
                assertThat(connected).isTrue();
            }

            @Override
            public void remove() throws Exception {
                claimed.close();
            }
        };
    }

    String address(String host);

    /** What makes a command run there, with those variables of its environment. */
    List<String> prefix(String host, Set<String> variables);

    default boolean canCut() {
        return true;
    }

    /** While a host is cut off, its packets vanish, and nobody is told. */
    void setConnected(String host, boolean connected) throws Exception;

    void remove() throws Exception;
}
