package io.paraload.cli.internal.job;

import io.paraload.cli.Command;
import io.paraload.coordinator.FileErrors;
import io.paraload.coordinator.ReturnCode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** What these commands share: a listing of results, warnings that make the code 4, and HiRDB's options that are refused. */
abstract class JobCommand extends Command {
    private final List<String> listing = new ArrayList<>();
    private @Nullable Path listingFile;
    private boolean hasWarned;

    /** Why HiRDB's option of that letter cannot work here, or "" if HiRDB has none. */
    abstract String objectionTo(char option);

    @Override
    protected String explain(ParameterException mistake) {
        if (mistake instanceof UnmatchedArgumentException unmatched) {
            for (String word : unmatched.getUnmatched()) {
                if (word.matches("(?s)-[a-zA-Z].*")
                        && !objectionTo(word.charAt(1)).isEmpty()) {
                    return word.substring(0, 2) + " is not supported: " + objectionTo(word.charAt(1));
                }
            }
        }
        return super.explain(mistake);
    }

    /** Empties the file now, so that one which cannot be written stops the command before it does anything. */
    void listTo(@Nullable Path file) throws IOException {
        listingFile = file;
        if (file != null && (!Files.exists(file) || Files.isRegularFile(file) || Files.isDirectory(file))) {
            Files.writeString(file, "");
        }
    }

    void say(String line) {
        out.println(line);
        listing.add(line);
    }

    void warn(String line) {
        hasWarned = true;
        super.refuse(line);
        listing.add(line);
    }

    @Override
    protected void refuse(String causes) {
        super.refuse(causes);
        listing.add(causes);
        writeListing();
    }

    ReturnCode finish() {
        writeListing();
        return hasWarned ? ReturnCode.WARNING : ReturnCode.NORMAL;
    }

    private void writeListing() {
        try {
            if (listingFile != null) {
                Files.write(listingFile, listing);
            }
        } catch (IOException failure) {
            warn("cannot write the results to " + listingFile + ": " + FileErrors.describe(failure));
        }
    }

    static String rows(long count) {
        return count + (count == 1 ? " row" : " rows");
    }
}
