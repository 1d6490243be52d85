package io.paraload.tests.csv;

import io.paraload.format.Column;
import io.paraload.format.ColumnType;
import io.paraload.format.TypeKind;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** A random typed table with its values. The first column numbers the rows from 1. */
final class RandomTable {
    /** Where the values stand that show how the file is written: quotes, nulls, large numbers, days after the twelfth. */
    enum Evidence {
        EARLY,
        LATE,
        AFTER_SAMPLE,
        ABSENT
    }

    /** Words, and the encodings that a file with them may have. */
    record Language(List<String> encodings, List<String> words) {
        Language(String encodings, String words) {
            this(List.of(encodings.split(" ")), List.of(words.split(" ")));
        }
    }

    /** A value that its column does not take. */
    record Bad(boolean hasOtherMark) {}

    record Field(String name, String otherName, ColumnType type) {}

    private static final List<Language> LANGUAGES = List.of(
            new Language("UTF-8 UTF-16", "river stone lamp garden window bridge market paper yellow quiet"),
            new Language(
                    "UTF-8 windows-1252 UTF-16", "Müller Straße Köln Bäcker größer Haus Garten schön für Übung Wasser"),
            new Language("UTF-8 windows-1252", "été château français garçon déjà maison rivière forêt Noël après"),
            new Language("UTF-8 windows-1250", "Dvořák řeka město žlutý člověk příliš dům škola Děčín růže"),
            new Language("windows-1250", "Łódź żółty część Gdańsk książka miasto śnieg ręka dzień mąka"),
            new Language("UTF-8 windows-1251", "Москва река город работа человек время жизнь школа дорога окно"),
            new Language("windows-1254", "İstanbul ağaç çiçek güneş ışık şehir öğrenci kapı deniz yağmur"),
            new Language("windows-1257", "Šiauliai ąžuolas gėlė žmogus upė miestas ežeras kūnas įmonė rūta"),
            new Language("UTF-8 windows-31j EUC-JP", "東京 ソフト 表示 さくら 予定 山田 ポスト 能力 大阪の 会社です"),
            new Language("UTF-8 GBK", "北京 上海 中国 公司 学生 这个 我们 时间 发展 电话"),
            new Language("Big5", "台北 高雄 許多 功能 學生 這個 我們 時間 發展 電話"),
            new Language("x-windows-949", "서울 부산 회사 학생 사람 시간 대한민국 전화 오늘 학교"));
    private static final List<Field> FIELDS = List.of(
            new Field("label", "Description", ColumnType.of(TypeKind.TEXT)),
            new Field("remark", "Comment", ColumnType.of(TypeKind.TEXT)),
            new Field("place", "Town", new ColumnType(TypeKind.VARCHAR, 80, 0)),
            new Field("stock", "Quantity", ColumnType.of(TypeKind.BIGINT)),
            new Field("cost", "Unit price", new ColumnType(TypeKind.DECIMAL, 12, 2)),
            new Field("ratio", "Rate", new ColumnType(TypeKind.DECIMAL, 12, 3)),
            new Field("mass", "Weight", ColumnType.of(TypeKind.DECIMAL)),
            new Field("sold", "Order date", ColumnType.of(TypeKind.DATE)),
            new Field("seen", "Time stamp", new ColumnType(TypeKind.TIMESTAMP, 0, 6)),
            new Field("paid", "Active", ColumnType.of(TypeKind.BOOLEAN)));
    private static final List<String> HARD_TEXT = List.of(
            "%s, %s",
            "%s; %s",
            "%s|%s",
            "%s\t%s",
            "%s\n%s",
            "\"%s\" %s",
            "%s 5\" %s",
            "%s's %s",
            "%s\\%s",
            "C:\\temp\\%s %s",
            "%s %s\\",
            "#%s %s");

    final Language language;
    final Evidence evidence;
    final List<Field> fields = new ArrayList<>();
    /** Long, BigDecimal, LocalDate, LocalDateTime, Boolean, String, Bad or null. */
    final List<Object[]> rows = new ArrayList<>();

    private final Random random;

    RandomTable(Random random) {
        this.random = random;
        this.language = pick(random, LANGUAGES);
        this.evidence = random.nextInt(100) < 2
                ? Evidence.AFTER_SAMPLE
                : pick(random, List.of(Evidence.EARLY, Evidence.LATE, Evidence.ABSENT));
        List<Field> others = new ArrayList<>(FIELDS);
        Collections.shuffle(others, random);
        fields.add(new Field("id", "No.", ColumnType.of(TypeKind.INTEGER)));
        fields.addAll(others.subList(0, 1 + random.nextInt(6)));
        int count = evidence == Evidence.AFTER_SAMPLE
                ? 1_400_000 / (2 + 4 * fields.size())
                : pick(
                        random,
                        List.of(
                                1 + random.nextInt(9),
                                10 + random.nextInt(90),
                                100 + random.nextInt(200),
                                100 + random.nextInt(1500)));
        int firstTelling =
                switch (evidence) {
                    case EARLY -> 0;
                    case LATE, AFTER_SAMPLE -> count - 1 - random.nextInt(Math.min(count, 30));
                    case ABSENT -> count;
                };
        for (int row = 0; row < count; row++) {
            Object[] values = new Object[fields.size()];
            values[0] = row + 1L;
            for (int i = 1; i < values.length; i++) {
                values[i] = value(fields.get(i).type(), row >= firstTelling);
            }
            rows.add(values);
        }
        for (int i = count < 10 ? 0 : random.nextInt(Math.min(4, 2 + count / 50)); i > 0; i--) {
            int field = 1 + random.nextInt(fields.size() - 1);
            if (!fields.get(field).type().kind().isText()) {
                rows.get(random.nextInt(4) == 0 ? 0 : random.nextInt(count))[field] =
                        new Bad(fields.get(field).type().kind() == TypeKind.DECIMAL && random.nextBoolean());
            }
        }
    }

    static <T> T pick(Random random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private Object value(ColumnType type, boolean tells) {
        if (tells && random.nextInt(8) == 0) {
            return null;
        }
        LocalDate day =
                LocalDate.of(2015 + random.nextInt(10), 1 + random.nextInt(12), 1 + random.nextInt(tells ? 28 : 12));
        long whole = (tells && random.nextInt(3) == 0
                        ? random.nextInt(pick(random, List.of(90_000, 9_000_000)))
                        : random.nextInt(1000))
                * (random.nextInt(9) == 0 ? -1L : 1);
        return switch (type.kind()) {
            case BIGINT -> whole;
            case DECIMAL -> {
                int scale = type.length() > 0 ? type.scale() : tells ? random.nextInt(5) : 0;
                yield BigDecimal.valueOf(whole)
                        .add(BigDecimal.valueOf(random.nextInt((int) Math.pow(10, scale)), scale));
            }
            case DATE -> day;
            case TIMESTAMP -> day.atTime(random.nextInt(24), random.nextInt(60), random.nextInt(60));
            case BOOLEAN -> random.nextBoolean();
            default ->
                (tells && random.nextInt(3) == 0 ? pick(random, HARD_TEXT) : random.nextBoolean() ? "%s" : "%s %s")
                        .formatted(pick(random, language.words()), pick(random, language.words()));
        };
    }

    List<Column> columns() {
        return fields.stream()
                .map(field -> new Column(field.name(), field.type(), false, null))
                .toList();
    }

    static boolean isGood(Object[] row) {
        return Stream.of(row).noneMatch(Bad.class::isInstance);
    }
}
