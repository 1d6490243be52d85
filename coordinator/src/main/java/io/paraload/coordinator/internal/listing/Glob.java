package io.paraload.coordinator.internal.listing;

import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/**
 * A name with wildcards.
 *
 * @param base the folders before the first wildcard, with their last slash
 * @param pattern the rest
 */
record Glob(String base, String pattern) {
    private static final Pattern WILDCARD = Pattern.compile("[*?\\[{]");

    /** Empty for a name without wildcards. */
    static Optional<Glob> of(String name) {
        Matcher wildcard = WILDCARD.matcher(name);
        if (!wildcard.find()) {
            return Optional.empty();
        }
        int start = name.lastIndexOf('/', wildcard.start()) + 1;
        return Optional.of(
                new Glob(name.substring(0, start), name.substring(start).replaceFirst("/+$", "")));
    }

    /** For all that lies in the folders that this one matches. */
    Glob inFolders() {
        return new Glob(base, pattern + "/**");
    }

    /** What every path that it matches begins with, after the base. */
    String fixedStart() {
        return pattern.split("[*?\\[{\\\\]", 2)[0];
    }

    int depth() {
        return pattern.contains("**") ? Integer.MAX_VALUE : pattern.split("/").length;
    }

    boolean matches(Path withinBase) {
        try {
            return matcher(withinBase).matches(withinBase)
                    || inFolders().matcher(withinBase).matches(withinBase);
        } catch (Refused noGlob) {
            return false;
        }
    }

    /** For paths relative to the base. */
    PathMatcher matcher(Path input) throws Refused {
        try {
            // As in a shell, **/ also stands for no folder at all.
            return FileSystems.getDefault().getPathMatcher("glob:" + pattern.replace("**/", "{**/,}"));
        } catch (PatternSyntaxException mistake) {
            throw new Refused("there is no file " + input + ", and it is no glob: " + mistake.getDescription());
        }
    }
}
