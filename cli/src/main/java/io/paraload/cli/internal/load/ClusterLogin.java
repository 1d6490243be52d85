package io.paraload.cli.internal.load;

import io.paraload.api.internal.LoadSettings;
import io.paraload.cli.Refusal;
import io.paraload.cli.cluster.Cluster;
import io.paraload.coordinator.Coordinator;
import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.database.AdoptedTarget;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Password;
import io.paraload.dictionary.table.TableName;
import io.paraload.protocol.queue.KafkaTaskQueue;
import java.sql.SQLException;
import java.util.function.Consumer;

/** The cluster that {@code --cluster} loads, and who loads it. */
record ClusterLogin(Cluster cluster, String user, Password password) {
    LoadRequest request(LoadSettings settings, String table) throws Refusal {
        TableName name = TableName.parse(table, user)
                .orElseThrow(() -> new Refusal("'" + table + "' is not a name of the form [SCHEMA.]TABLE"));
        return settings.request(name, user, password);
    }

    Coordinator coordinator(Consumer<Notice> notices) throws Refusal {
        cluster.requireKafka();
        return new Coordinator(notices, cluster.servers(), new KafkaTaskQueue(cluster.kafka()), cluster.network());
    }

    /** Whether the request's table is one of the cluster's own, or one that it has adopted. */
    boolean hasTable(LoadRequest request) throws SQLException, LoadFailure {
        try (Dictionary dictionary = Dictionary.open(cluster.servers())) {
            dictionary.users().signIn(user, password);
            return dictionary.findTable(request.table()).isPresent()
                    || AdoptedTarget.find(dictionary, request, notice -> {}).isPresent();
        }
    }
}
