package io.paraload.tests.faults;

import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.Tool;
import java.util.List;
import java.util.Set;

/** A network namespace for each host, on one bridge, with addresses from the range that is set aside for tests. */
final class NamespaceHosts implements Hosts {
    private final List<String> names;
    private final String bridge = "pl" + ProcessHandle.current().pid();
    private final Subnet claimed = Subnet.claim();
    private final String subnet = "198.18." + claimed.number() + ".";

    NamespaceHosts(List<String> names) throws Exception {
        this.names = names;
        ip("link add %s type bridge", bridge);
        ip("address add %s254/24 dev %s", subnet, bridge);
        ip("link set %s up", bridge);
        for (String host : names) {
            String namespace = nameOf(host);
            ip("netns add %s", namespace);
            ip("link add %s type veth peer name eth0 netns %s", namespace, namespace);
            ip("link set %s master %s up", namespace, bridge);
            ip("-n %s address add %s/24 dev eth0", namespace, address(host));
            ip("-n %s link set eth0 up", namespace);
            ip("-n %s link set lo up", namespace);
        }
    }

    static boolean areAllowed() throws Exception {
        return Tool.IP.isInstalled()
                && Tool.UNSHARE.isInstalled()
                && Run.of("unshare", "--net", "ip", "link", "add", "probe", "type", "veth")
                                .code()
                        == 0;
    }

    /** Of its namespace, and of its port on the bridge. */
    private String nameOf(String host) {
        return bridge + "-" + names.indexOf(host);
    }

    @Override
    public String address(String host) {
        return subnet + (1 + names.indexOf(host));
    }

    @Override
    public List<String> prefix(String host, Set<String> variables) {
        return List.of("ip", "netns", "exec", nameOf(host));
    }

    @Override
    public void setConnected(String host, boolean connected) throws Exception {
        ip("link set %s %s", nameOf(host), connected ? "master " + bridge : "nomaster");
    }

    @Override
    public void remove() throws Exception {
        for (String host : names) {
            ip("link delete %s", nameOf(host));
            ip("netns delete %s", nameOf(host));
        }
        ip("link delete %s", bridge);
        claimed.close();
    }

    @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
    private static void ip(String format, Object... arguments) throws Exception {
        Run.of(("ip " + format.formatted(arguments)).split(" ", -1)).expect(0);
    }
}
