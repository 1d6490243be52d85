package io.paraload.cli.internal;

import io.paraload.coordinator.internal.url.UrlPath;
import java.nio.file.Path;
import picocli.CommandLine;

/** Reads the name of an input from the command line. */
public final class FileOrUrl implements CommandLine.ITypeConverter<Path> {
    public FileOrUrl() {}

    @Override
    public Path convert(String name) {
        try {
            return UrlPath.orFile(name);
        } catch (IllegalArgumentException mistake) {
            throw new CommandLine.TypeConversionException(mistake.getMessage()); // Any other would quote the URL.
        }
    }
}
