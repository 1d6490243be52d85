package io.paraload.cli.internal.control;

import java.util.List;
import java.util.Map;
import java.util.Set;

/** What becomes of each of HiRDB's control statements and operands. docs/compatibility.md is tested against this. */
public final class StatementSupport {
    /** With the reason. */
    public static final Map<String, String> REFUSED_STATEMENTS = Map.of(
            "mtguide", "tapes are not read; copy the data to a file, or through a pipe",
            "emtdef", "tapes are not read; copy the data to a file, or through a pipe");

    public static final Set<String> STATEMENTS = Set.of(
            "source",
            "option",
            "extdat",
            "array",
            "index",
            "idxwork",
            "sort",
            "lobdata",
            "lobcolumn",
            "lobmid",
            "srcuoc",
            "src_work",
            "constraint");

    public static final List<String> SOURCE_OPERANDS = List.of("error", "errdata", "errwork", "maxreclen");

    static final Set<String> REPEATABLE = Set.of("index", "idxwork", "sort", "lobcolumn");

    /** Options, statements and operands that HiRDB bars in pdparaload. */
    public static final Set<String> ONLY_IN_PDLOAD =
            Set.of("-o", "-u", "index", "lobcolumn", "lobmid", "src_work", "job", "nowait", "divermsg");

    /** They are checked, and change nothing. */
    public static final Set<String> WITHOUT_EFFECT = Set.of(
            "-n",
            "-o",
            "-y",
            "-X",
            "-q",
            "index",
            "idxwork",
            "sort",
            "lobmid",
            "constraint",
            "errwork",
            "bloblimit",
            "file_buff_size");

    private StatementSupport() {}

    public static String barred(String name) {
        return name + " is not allowed in pdparaload; use pdload, which also loads in parallel";
    }
}
