package io.paraload.format;

import io.paraload.format.internal.Internal;

/**
 * What the options of a load say of its values.
 *
 * @param emptyStrings whether a string of length zero is stored, as with -z
 * @param clampsFloats whether a number beyond its column's range becomes the nearest within it, as with -F
 * @param convertsSpaces whether blanks get the width of their column's characters
 * @param blankIsZero whether a fixed-size field of blanks is 0 in a numeric column
 * @param textCharset that of a fixed-size record's text, if it is not the cluster's; else ""
 * @param inlineLobs whether a BLOB's field is its value, and not the name of a file
 * @param countsCutBlanks whether a padded string that loses only blanks counts as cut
 */
public record ValueRules(
        boolean emptyStrings,
        boolean clampsFloats,
        boolean convertsSpaces,
        boolean rejectsOverlong,
        boolean blankIsZero,
        boolean bigEndian,
        String textCharset,
        boolean inlineLobs,
        @Internal boolean countsCutBlanks) {
    public static final ValueRules NONE = new ValueRules(false, false, false, false, false, false, "", false);

    @Internal
    public ValueRules {}

    public ValueRules(
            boolean emptyStrings,
            boolean clampsFloats,
            boolean convertsSpaces,
            boolean rejectsOverlong,
            boolean blankIsZero,
            boolean bigEndian,
            String textCharset,
            boolean inlineLobs) {
        this(
                emptyStrings,
                clampsFloats,
                convertsSpaces,
                rejectsOverlong,
                blankIsZero,
                bigEndian,
                textCharset,
                inlineLobs,
                rejectsOverlong);
    }
}
