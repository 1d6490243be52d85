package io.paraload.coordinator.internal.files;

import io.paraload.coordinator.split.Reading;
import io.paraload.format.DateOrder;
import io.paraload.format.internal.record.RecordLayout;
import io.paraload.protocol.message.ReadPlan;
import java.util.List;

/** Those of a load's files that are laid out alike, and whose folders name the same columns. */
interface FileGroup {
    /** The index of the file that showed the layout. */
    int firstFile();

    /** It takes the indexes that the files have in the load. */
    Reading reading();

    RecordLayout layout();

    /** The same, with no field loaded. */
    RecordLayout unloadedLayout();

    /** The place in the table of each field that is loaded. */
    List<Integer> loaded();

    /** False only if none of the files has a row. */
    boolean hasRows();

    /** For the user. */
    String description();

    /** Whether many values have a spelling that only the server can read. */
    boolean needsServer();

    /** The one that all dates have, if that is known. */
    DateOrder dateOrder();

    ReadPlan.Screen screenRules();

    /** Whether the files' sizes say how much there is to split. */
    boolean isSplitAsItLies();

    /** Whether the files may hold far more than their sizes say. */
    boolean isPacked();

    /** Closes what no pass has taken over. */
    void closeUnread();
}
