package io.paraload.coordinator.internal.reject;

import io.paraload.coordinator.internal.KeyGap;
import io.paraload.dictionary.catalog.Bounds;
import io.paraload.format.RowFault;
import io.paraload.protocol.message.Reject;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds which partitions a load's rejects were missing, whether our router or the server turned them away. */
public final class KeyGaps {
    /** So many different keys are sent to the server at a time. */
    private static final int MAX_UNFOLDED_KEYS = 10_000;
    /** The server's message and its detail, which quote the table and the key alike in every language. */
    private static final Pattern OF_SERVER = Pattern.compile("[^\"»«]*[\"»«] ?(.+?) ?[\"»«].*?\\) = \\((.*)\\)[^)]*");

    /**
     * The table, or one of its partitions that has partitions.
     *
     * @param node its number in the router's tree
     * @param name as the server's messages have it, without its schema
     * @param label as the user knows it; "" for the table itself
     */
    public record Parent(int node, String name, long oid, String label) {}

    private final Connection connection;
    private final List<Parent> parents;
    private final Map<Integer, Integer> placeByNode = new HashMap<>();
    /** Without a name that two schemas have. */
    private final Map<String, Integer> placeByName = new HashMap<>();

    private final Map<Integer, MissingKeys> missingByPlace = new TreeMap<>();
    private int unfoldedCount;

    public KeyGaps(Connection connection, List<Parent> parents) {
        this.connection = connection;
        this.parents = parents;
        for (int place = 0; place < parents.size(); place++) {
            placeByNode.put(parents.get(place).node(), place);
            placeByName.merge(parents.get(place).name(), place, (one, other) -> -1);
        }
        placeByName.values().removeIf(place -> place < 0);
    }

    /** By their parents, and then in the order of their keys. */
    public List<KeyGap> find(ErrorFiles files) throws SQLException, IOException {
        for (RejectsInOrder rejects = files.inOrder(); rejects.hasNext(); ) {
            Reject reject = rejects.next();
            if (reject.hasKey()) {
                addRouted(reject);
            } else if (reject.getErrorNumber() == RowFault.NO_RDAREA) {
                addRefused(reject);
            }
            if (unfoldedCount >= MAX_UNFOLDED_KEYS) {
                foldAll();
            }
        }
        foldAll();
        return missingByPlace.values().stream()
                .flatMap(missing -> missing.gaps().stream())
                .toList();
    }

    private void addRouted(Reject reject) throws SQLException {
        Integer place = placeByNode.get(reject.getKey().getNode());
        if (place != null) {
            add(
                    missingAt(place),
                    reject.getKey().getValuesList().stream()
                            .map(value -> new Bounds.Printed(value.hasText() ? value.getText() : null, 0))
                            .toList());
        }
    }

    /** The server does not show a key that the user may not read, and does not quote its values. */
    private void addRefused(Reject reject) throws SQLException {
        Matcher said = OF_SERVER.matcher(reject.getCause());
        Integer place = said.matches() ? placeByName.get(said.group(1)) : null;
        if (place != null) {
            MissingKeys missing = missingAt(place);
            add(
                    missing,
                    Stream.of(said.group(2).split(", ", missing.partCount() == 1 ? 1 : -1))
                            .map(text -> new Bounds.Printed(text.equals("null") ? null : text, 0))
                            .toList());
        }
    }

    private void add(MissingKeys missing, List<Bounds.Printed> parts) {
        if (parts.size() == missing.partCount() && missing.add(parts)) {
            unfoldedCount++;
        }
    }

    private MissingKeys missingAt(int place) throws SQLException {
        MissingKeys missing = missingByPlace.get(place);
        if (missing == null) {
            Parent parent = parents.get(place);
            missing = new MissingKeys(parent.label(), PartitionKey.of(connection, parent.oid()));
            missingByPlace.put(place, missing);
        }
        return missing;
    }

    private void foldAll() throws SQLException {
        for (MissingKeys missing : missingByPlace.values()) {
            missing.fold(connection);
        }
        unfoldedCount = 0;
    }
}
