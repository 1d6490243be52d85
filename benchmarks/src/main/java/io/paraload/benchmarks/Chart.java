package io.paraload.benchmarks;

import java.util.List;
import java.util.Locale;

/** Draws the median times as bars, in SVG. */
final class Chart {
    private static final int WIDTH = 760;
    private static final int LABEL_WIDTH = 270;
    private static final int LONGEST_BAR = 420;
    private static final int ROW_HEIGHT = 22;

    private Chart() {}

    static String of(List<Report.Section> sections) {
        double longest = sections.stream()
                .flatMap(section -> section.standings().stream())
                .mapToDouble(Standing::seconds)
                .max()
                .orElse(1);
        StringBuilder shapes = new StringBuilder();
        int top = 0;
        for (Report.Section section : sections) {
            top += ROW_HEIGHT + ROW_HEIGHT / 2;
            shapes.append(text(10, top, "font-weight=\"bold\"", section.title()));
            for (Standing standing : section.standings()) {
                top += ROW_HEIGHT;
                int length = (int) Math.round(standing.seconds() / longest * LONGEST_BAR);
                String colour = standing.name().startsWith("Paraload") ? "#1f6feb" : "#a8b1bb";
                shapes.append(text(LABEL_WIDTH - 8, top, "text-anchor=\"end\"", standing.name()))
                        .append("<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"16\" fill=\"%s\"/>\n"
                                .formatted(LABEL_WIDTH, top - 13, length, colour))
                        .append(text(
                                LABEL_WIDTH + length + 6,
                                top,
                                "",
                                String.format(Locale.ROOT, "%.1f s", standing.seconds())));
            }
        }
        return """
                <svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="13">
                <rect width="100%%" height="100%%" fill="white"/>
                %s</svg>
                """.formatted(WIDTH, top + ROW_HEIGHT, shapes);
    }

    private static String text(int x, int y, String attributes, String content) {
        return "<text x=\"%d\" y=\"%d\" %s>%s</text>\n"
                .formatted(x, y, attributes, content.replace("&", "&amp;").replace("<", "&lt;"));
    }
}
