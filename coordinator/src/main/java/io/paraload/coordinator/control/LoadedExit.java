package io.paraload.coordinator.control;

import io.paraload.format.UserExit;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A user exit, whose failures become the load's. */
final class LoadedExit {
    private interface Call {
        byte @Nullable [] make() throws Exception;
    }

    private final UserExit exit;
    private final String name;

    private LoadedExit(UserExit exit, String name) {
        this.exit = exit;
        this.name = name;
    }

    /** One that changes nothing. */
    static LoadedExit none() {
        return new LoadedExit(new UserExit() {}, "");
    }

    static LoadedExit open(Directions.Exit named) throws IOException {
        UserExit exit;
        try {
            ClassLoader loader =
                    new URLClassLoader(new URL[] {named.library().toUri().toURL()}, UserExit.class.getClassLoader());
            exit = Class.forName(named.className(), true, loader)
                    .asSubclass(UserExit.class)
                    .getConstructor()
                    .newInstance();
        } catch (ReflectiveOperationException | ClassCastException | LinkageError failure) {
            throw new IOException(
                    named.library() + " has no public class " + named.className() + " that implements "
                            + UserExit.class.getName()
                            + " and can be instantiated; a user exit is Java in a jar, and not a shared library",
                    failure);
        }
        LoadedExit loaded = new LoadedExit(exit, named.className());
        loaded.call(() -> {
            exit.open(named.parameter());
            return null;
        });
        return loaded;
    }

    byte @Nullable [] edit(byte[] record) throws IOException {
        return call(() -> exit.edit(record));
    }

    byte @Nullable [] next() throws IOException {
        return call(exit::next);
    }

    void close(boolean complete) throws IOException {
        call(() -> {
            exit.close(complete);
            return null;
        });
    }

    private byte @Nullable [] call(Call call) throws IOException {
        try {
            return call.make();
        } catch (Exception | LinkageError failure) {
            throw new IOException(
                    "the user exit " + name + " failed: "
                            + Objects.requireNonNullElse(failure.getMessage(), failure.toString()),
                    failure);
        }
    }
}
