package io.paraload.tests.faults;

import com.github.dockerjava.api.model.ContainerNetwork;
import io.paraload.tests.fixtures.Distribution;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.containers.BindMode;
import org.testcontainers.containers.GenericContainer;
import org.testcontainers.containers.Network;
import org.testcontainers.images.builder.ImageFromDockerfile;

/** A container of our image for each host. It needs an engine on this Linux machine, whose containers we can reach. */
final class ContainerHosts implements Hosts {
    private final Subnet claimed = Subnet.claim();
    private final String subnet = "198.19." + claimed.number() + ".";
    private final List<String> names;
    private final Path shared;
    private final Map<String, GenericContainer<?>> containers = new HashMap<>();
    private final Network network = Network.builder()
            .createNetworkCmdModifier(create -> create.withIpam(new com.github.dockerjava.api.model.Network.Ipam()
                    .withConfig(new com.github.dockerjava.api.model.Network.Ipam.Config().withSubnet(subnet + "0/24"))))
            .build();

    @SuppressWarnings("deprecation") // A copy would not do: the hosts and the tests must see each other's files.
    ContainerHosts(List<String> names, Path shared) throws Exception {
        this.names = names;
        this.shared = shared;
        String image = new ImageFromDockerfile()
                .withFileFromPath(".", Distribution.TREE)
                .withDockerfilePath("deploy/Dockerfile")
                .get();
        String user = Files.getAttribute(shared, "unix:uid") + ":" + Files.getAttribute(shared, "unix:gid");
        String tree = Distribution.TREE.toString();
        for (String host : names) {
            GenericContainer<?> container = new GenericContainer<>(image)
                    .withFileSystemBind(shared.toString(), shared.toString(), BindMode.READ_WRITE)
                    .withFileSystemBind(tree, tree, BindMode.READ_ONLY)
                    // PostgreSQL needs a name for our user, and under root a user namespace.
                    .withFileSystemBind("/etc/passwd", "/etc/passwd", BindMode.READ_ONLY)
                    .withPrivilegedMode(user.startsWith("0:"))
                    .withCreateContainerCmdModifier(
                            create -> create.withUser(user).getHostConfig().withInit(true))
                    .withCommand("sleep", "infinity");
            container.start();
            containers.put(host, container);
            setConnected(host, true);
        }
    }

    @Override
    public String address(String host) {
        return subnet + (2 + names.indexOf(host));
    }

    @Override
    public List<String> prefix(String host, Set<String> variables) {
        List<String> prefix = new ArrayList<>(List.of("docker", "exec", "--interactive", "--workdir=" + shared));
        variables.forEach(variable -> prefix.add("--env=" + variable));
        prefix.add(containers.get(host).getContainerId());
        return prefix;
    }

    @Override
    public void setConnected(String host, boolean connected) {
        var engine = DockerClientFactory.lazyClient();
        String container = containers.get(host).getContainerId();
        if (connected) {
            engine.connectToNetworkCmd()
                    .withNetworkId(network.getId())
                    .withContainerId(container)
                    .withContainerNetwork(new ContainerNetwork()
                            .withIpamConfig(new ContainerNetwork.Ipam().withIpv4Address(address(host))))
                    .exec();
        } else {
            engine.disconnectFromNetworkCmd()
                    .withNetworkId(network.getId())
                    .withContainerId(container)
                    .exec();
        }
    }

    @Override
    public void remove() throws Exception {
        containers.values().forEach(GenericContainer::stop);
        network.close();
        claimed.close();
    }
}
