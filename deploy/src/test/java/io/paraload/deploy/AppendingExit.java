package io.paraload.deploy;

import io.paraload.format.UserExit;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** A user exit that plays a late writer: at one record of a load, it moves what FILE.late holds to the end of FILE. */
public final class AppendingExit implements UserExit {
    private long recordsLeft;
    private Path file;

    /** The statement for a control file. */
    static String at(long recordNumber, Path file) {
        return "srcuoc \"" + Path.of("target/test-classes").toAbsolutePath() + "\" entry="
                + AppendingExit.class.getName() + " param='" + recordNumber + ":" + file + "'\n";
    }

    @Override
    public void open(String parameter) {
        String[] parts = parameter.split(":", 2);
        recordsLeft = Long.parseLong(parts[0]);
        file = Path.of(parts[1]);
    }

    @Override
    public byte[] edit(byte[] record) throws IOException {
        if (--recordsLeft == 0) {
            Path late = Path.of(file + ".late");
            if (Files.exists(late)) {
                Files.write(file, Files.readAllBytes(late), StandardOpenOption.APPEND);
                Files.delete(late);
            }
        }
        return record;
    }
}
