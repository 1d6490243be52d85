package io.paraload.dictionary.table;

/** HiRDB folds names to upper case and PostgreSQL to lower. Only ASCII letters fold in either. */
public final class Names {
    private Names() {}

    /** A name in one case is the same name in the other case in PostgreSQL; one in mixed case stays. */
    public static String toPostgres(String name) {
        String upper = upperCase(name);
        String lower = shift(name, 'A', 'a');
        return name.equals(upper) ? lower : name.equals(lower) ? upper : name;
    }

    public static String upperCase(String name) {
        return shift(name, 'a', 'A');
    }

    /** A name from a command line, a control file or the environment: kept if in double quotes, else folded. */
    public static String fold(String written) {
        boolean quoted = written.length() > 2 && written.startsWith("\"") && written.endsWith("\"");
        return quoted ? written.substring(1, written.length() - 1).replace("\"\"", "\"") : upperCase(written);
    }

    private static String shift(String name, char from, char to) {
        char[] characters = name.toCharArray();
        for (int i = 0; i < characters.length; i++) {
            if (characters[i] >= from && characters[i] < from + 26) {
                characters[i] = (char) (characters[i] - from + to);
            }
        }
        return new String(characters);
    }
}
