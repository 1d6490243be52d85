package io.paraload.tests.hirdb;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Makes up a script of definitions from a seed. */
final class RandomDefinitions {
    private static final List<String> STEMS = List.of(
            "item",
            "売上",
            "ｶﾅ表",
            "\"Mixed Case\"",
            "\"lower\"",
            "\"a\"\"b;\"",
            "\"SELECT\"",
            "\"x'--/*\"",
            "$#@",
            "\"能 ソ\\\"");

    /** A type, and three ascending values of it. */
    private static final List<List<String>> TYPES = List.of(
            List.of("INT", "-5", "0", "+70000"),
            List.of("SMALLINT", "1", "2", "32767"),
            List.of("DEC(7,2)", "-1.5", ".25", "100"),
            List.of("DOUBLE PRECISION", "-1E3", "0.5", "2e10"),
            List.of("CHAR(4)", "'a'", "'b''c'", "X'7A'"),
            List.of("MVARCHAR(12)", "'A;'", "M'あ'", "'亜表'"),
            List.of("NCHAR(2)", "N'ア'", "N'イ'", "N'ウエ'"),
            List.of("DATE", "'1999-12-31'", "'2000-02-29'", "'2024-01-01'"),
            List.of("TIME", "'00:00:01'", "'12:00:00'", "'23:00:00'"),
            List.of("TIMESTAMP(2)", "'2020-01-01 00:00:00'", "'2020-01-01 00:00:00.50'", "'2021-01-01 10:00:00'"),
            List.of("INTERVAL YEAR TO DAY", "1.", "00000100.", "00010000."));

    final StringBuilder script = new StringBuilder();
    final List<String> tablesAndViews = new ArrayList<>();
    final List<String> triggers = new ArrayList<>();
    final List<String> procedures = new ArrayList<>();

    private final Random random;
    private final List<String> referable = new ArrayList<>();
    private int nameCount;

    RandomDefinitions(long seed, int tableCount) {
        this.random = new Random(seed);
        for (int i = 0; i < tableCount; i++) {
            addTable();
        }
    }

    private <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private String any(String... choices) {
        return any(List.of(choices));
    }

    private String perhaps(String text) {
        return random.nextBoolean() ? text : "";
    }

    private String name() {
        String stem = any(STEMS);
        return stem.startsWith("\"") ? stem.substring(0, stem.length() - 1) + ++nameCount + '"' : stem + ++nameCount;
    }

    private String rdarea() {
        return "rd" + (1 + random.nextInt(8));
    }

    private void addTable() {
        String table = name();
        String key = name();
        String id = name();
        String other = name();
        List<String> type = any(TYPES);
        List<String> otherType = any(TYPES);
        String placement = placement(key, type, id);
        boolean simpleKey = !placement.contains(key);
        script.append("create table %s (%s %s, %s int %s,\n%s %s %s %s %s, %s %s) %s %s %s %s;\n"
                .formatted(
                        table,
                        key,
                        type.get(0),
                        id,
                        referable.isEmpty()
                                ? ""
                                : perhaps("references " + any(referable) + perhaps(" on delete cascade")),
                        other,
                        otherType.get(0),
                        any("", "with default", "default " + otherType.get(2), "default null"),
                        perhaps("not null"),
                        perhaps(perhaps("constraint " + name()) + " check (" + other
                                + (otherType.get(0).startsWith("INTERVAL") ? " is null" : " <> " + otherType.get(1))
                                + " or not " + id + " between 1 and 2)"),
                        name(),
                        any(
                                "blob(1M) recovery no in lob1",
                                "varchar(5) array[3] no split",
                                "binary(9) default x'00ff'",
                                "date default current date"),
                        placement,
                        any("", "pctfree=20", "pctfree=(,10) lock row", "suppress decimal without rollback"),
                        simpleKey
                                ? "primary key (" + id + ")"
                                : any(
                                        "",
                                        "cluster key (" + other + " desc)",
                                        "unique cluster key (" + key + ", " + id + ") in ((ix1), (ix2))"),
                        perhaps("with program")));
        tablesAndViews.add(table);
        if (simpleKey) {
            referable.add(table);
        }
        script.append(perhaps("create index %s on %s (%s desc, %s) %s;\n"
                .formatted(name(), table, other, key, perhaps("in ix1 pctfree=5 unbalanced split"))));
        script.append(perhaps("comment on table %s is '%s';\n".formatted(table, any("", "it''s; /* 表 */", "\\n --"))));
        script.append(perhaps("comment on column %s.%s is '%s';\n".formatted(table, other, any("能", "\""))));
        script.append(any(
                "",
                "alter table %s add %s char(2) default 'z';\n".formatted(table, name()),
                "alter table %s rename column from %s to %s;\n".formatted(table, other, name()),
                placement.contains("hash") && !placement.contains("multidim")
                        ? "alter table %s add rdarea rd1;\n".formatted(table)
                        : ""));
        if (random.nextInt(3) == 0) {
            tablesAndViews.add(name());
            script.append("create %s view %s as select %s, count(*) %s from %s where %s in (%s, %s) group by %s;\n"
                    .formatted(
                            perhaps("read only"),
                            tablesAndViews.get(tablesAndViews.size() - 1),
                            key,
                            name(),
                            table,
                            key,
                            type.get(1),
                            type.get(3),
                            key));
            triggers.add(name());
            script.append("create trigger %s after update of %s on %s\n\tdelete from 履歴; -- all\nend_proc;\n"
                    .formatted(triggers.get(triggers.size() - 1), id, table));
            procedures.add(name());
            script.append("create procedure %s (in n dec(5, 2)) begin\n  set n = 1;\nend end_proc;\n"
                    .formatted(procedures.get(procedures.size() - 1)));
        }
    }

    private String placement(String key, List<String> type, String second) {
        return any(
                "in " + rdarea(),
                "in (" + rdarea() + ")",
                "%s hash %s by %s in (%s, %s)"
                        .formatted(perhaps("fix"), any("", "hash6", "hasha"), key, rdarea(), rdarea()),
                "partitioned by %s in ((%s) %s, (%s) %s, (%s))"
                        .formatted(key, rdarea(), type.get(1), rdarea(), type.get(3), rdarea()),
                "in ((rd1) %s = (%s, %s), (rd2) %s %s %s %s)"
                        .formatted(
                                key,
                                type.get(2),
                                type.get(1),
                                key,
                                any("=", ">=", "^="),
                                type.get(3),
                                perhaps(", (rd3)")),
                "partitioned by multidim (%s ((%s)), %s) in ((rd1, rd2), (rd4, %s))"
                        .formatted(key, type.get(2), any(second + " ((7))", "fix hash by " + second), rdarea()));
    }
}
