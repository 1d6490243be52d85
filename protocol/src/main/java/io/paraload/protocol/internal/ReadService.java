package io.paraload.protocol.internal;

import io.paraload.protocol.message.ReadTask;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.StreamOpen;
import io.paraload.protocol.stream.InboundStream;
import java.util.Optional;

/** The part of a worker that reads input. It shares the worker's port and its place on the queue. */
public interface ReadService {
    int FIRST_VERSION = 1;

    /** The first that converts UTF16 and national keys as tasks of version 9 do. */
    int STRINGS_VERSION = 2;

    /** The first that reads mixed inputs. */
    int MIXED_VERSION = 3;

    /** The newest version of read tasks that this release takes. 4 reads Parquet. */
    int VERSION = 4;

    /** How often a range reports its progress, unless the coordinator asks for less. */
    int PROGRESS_MILLIS = 2000;

    interface Maker {
        /** {@code stores} opens the streams of the tasks that are stored at that address, with no network between. */
        ReadService make(Address address, InboundStream.Acceptor stores);
    }

    /** Empty for a task that needs no further answer. Does not wait. */
    Optional<Result> answer(ReadTask task);

    Optional<InboundStream> open(StreamOpen open, InboundStream.Replies replies);
}
