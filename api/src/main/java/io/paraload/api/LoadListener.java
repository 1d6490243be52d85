package io.paraload.api;

/**
 * Follows a load. Its methods are called one at a time, on the thread that called {@link Loader#run}, and the load goes
 * on meanwhile. An exception from one is logged, and does not stop the load; {@link Loader#cancel} does.
 */
public interface LoadListener {
    /** Called about five times a second, and once at the end. */
    void onProgress(LoadProgress progress);

    /** What the load has detected or chosen, such as the separator. The text is for people, and may change. */
    default void onMessage(String text) {}

    /** Something that may need attention, though the load goes on. The text is for people, and may change. */
    default void onWarning(String text) {}
}
