package io.paraload.benchmarks;

import io.paraload.benchmarks.Input.Spelling;
import io.trino.tpch.LineItem;
import io.trino.tpch.LineItemGenerator;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;

/** Generates the input files, and keeps them for the next run. */
record Inputs(Path directory) {
    private static final Charset SHIFT_JIS = Charset.forName("windows-31j");
    private static final int SHIP_MODE_FIELD = 14;
    private static final long SEED = 1;
    private static final long ROWS_AT_SCALE_ONE = 6_000_000;

    /** The second byte of 表, 十, 予, 能 and ソ is a backslash, and that of ポ a bar. */
    private static final List<String> WORDS = List.of(
            "至急", "配送", "予定", "確認", "十分", "在庫", "表示", "可能", "ソフト", "ポスト", "請求書", "ｻﾝﾌﾟﾙ", "お届け", "倉庫", "返品", "A,B");

    Input plain(double scale) throws IOException {
        return new Input(
                generate("lineitem-" + scale + ".tbl", scale, Long.MAX_VALUE, line -> line + "\n"), Spelling.BARS);
    }

    /** With this for the quantity in every hundredth row. */
    Input spoiled(double scale, String quantity) throws IOException {
        long[] count = {0};
        return new Input(
                generate(
                        "lineitem-" + scale + "-" + quantity + ".tbl",
                        scale,
                        Long.MAX_VALUE,
                        line -> (++count[0] % 100 == 0
                                        ? line.replaceFirst("^((?:[^|]*\\|){4})[^|]*", "$1" + quantity)
                                        : line)
                                + "\n"),
                Spelling.BARS);
    }

    /** No order of that scale has a higher key. TPC-H uses 8 of every 32 keys, and has four rows to an order. */
    static long lastOrderKey(double scale) {
        return (long) (scale * ROWS_AT_SCALE_ONE) + 32;
    }

    /** The first tenth of the rows again, as later orders. */
    Input tenthMore(double scale) throws IOException {
        long rowCount = (long) Math.ceil(scale * ROWS_AT_SCALE_ONE / 10);
        UnaryOperator<String> later = line -> {
            int end = line.indexOf('|');
            return (Long.parseLong(line.substring(0, end)) + lastOrderKey(scale)) + line.substring(end) + "\n";
        };
        return new Input(generate("lineitem-" + scale + "-more.tbl", scale, rowCount, later), Spelling.BARS);
    }

    /** The plain file so many times over, which is much sooner made than a larger scale. */
    Path repeated(double scale, int count) throws IOException {
        Path file = directory.resolve("lineitem-" + scale + "x" + count + ".tbl");
        if (Files.notExists(file)) {
            Path unfinished = Path.of(file + ".new");
            try (OutputStream out = Files.newOutputStream(unfinished)) {
                for (int i = 0; i < count; i++) {
                    Files.copy(plain(scale).file(), out);
                }
            }
            Files.move(unfinished, file);
        }
        return file;
    }

    Input madeUp(MadeUp shape, double scale) throws IOException {
        long rowCount = (long) Math.ceil(scale * shape.rowsAtScaleOne);
        Path file = once(shape.name().toLowerCase(Locale.ROOT) + "-" + rowCount + ".csv", out -> {
            SplittableRandom random = new SplittableRandom(SEED);
            for (long number = 1; number <= rowCount; number++) {
                out.append(shape.line(number, random)).append('\n');
            }
        });
        return new Input(file, Spelling.CSV);
    }

    Input firstRows(int count) throws IOException {
        return new Input(generate("lineitem-first-" + count + ".tbl", 1, count, line -> line + "\n"), Spelling.BARS);
    }

    /** The same numbers and dates, with Japanese in the three long text columns and quotes around all text. */
    Input japanese(double scale) throws IOException {
        return new Input(
                generate("lineitem-" + scale + ".sjis.csv", scale, Long.MAX_VALUE, Inputs::translate),
                Spelling.SHIFT_JIS_CSV);
    }

    private static String translate(String line) {
        String[] fields = line.split("\\|", -1);
        for (int i = SHIP_MODE_FIELD - 1; i <= SHIP_MODE_FIELD + 1; i++) {
            StringBuilder text = new StringBuilder();
            int wordCount = i == SHIP_MODE_FIELD ? 1 : Math.max(1, fields[i].length() / 6);
            for (int word = 0; word < wordCount; word++) {
                text.append(WORDS.get(Math.floorMod(fields[i].hashCode() >> (4 * word), WORDS.size())));
            }
            fields[i] = text.toString();
        }
        for (int text : List.of(8, 9, 13, 14, 15)) {
            fields[text] = '"' + fields[text] + '"';
        }
        return String.join(",", fields) + "\r\n";
    }

    /** What the generator's own toLine gives, several times as fast, and without the last bar, which COPY refuses. */
    private static String line(LineItem item) {
        return item.getOrderKey() + "|" + item.getPartKey() + "|" + item.getSupplierKey() + "|" + item.getLineNumber()
                + "|" + item.getQuantity() + "|" + hundredths(item.getExtendedPriceInCents())
                + "|" + hundredths(item.getDiscountPercent()) + "|" + hundredths(item.getTaxPercent())
                + "|" + item.getReturnFlag() + "|" + item.getStatus() + "|" + LocalDate.ofEpochDay(item.getShipDate())
                + "|" + LocalDate.ofEpochDay(item.getCommitDate()) + "|" + LocalDate.ofEpochDay(item.getReceiptDate())
                + "|" + item.getShipInstructions() + "|" + item.getShipMode() + "|" + item.getComment();
    }

    private static BigDecimal hundredths(long count) {
        return BigDecimal.valueOf(count, 2);
    }

    private Path generate(String name, double scale, long maxRows, UnaryOperator<String> spelling) throws IOException {
        return once(name, out -> {
            long count = 0;
            for (LineItem item : new LineItemGenerator(scale, 1, 1)) {
                if (count++ == maxRows) {
                    break;
                }
                out.write(spelling.apply(line(item)));
            }
        });
    }

    private interface Content {
        void writeTo(Writer out) throws IOException;
    }

    private Path once(String name, Content content) throws IOException {
        Path file = directory.resolve(name);
        if (Files.exists(file)) {
            return file;
        }
        Path unfinished = directory.resolve(name + ".new");
        try (Writer out = Files.newBufferedWriter(unfinished, SHIFT_JIS)) {
            content.writeTo(out);
        }
        return Files.move(unfinished, file);
    }
}
