package io.paraload.cli.report;

import io.paraload.cli.Figures;
import io.paraload.coordinator.internal.run.ReaderMeter;
import java.util.List;

/** A lane for each worker that has read the input, under the tasks' timeline and on the same axis. */
record ReadersSection(Markup page, List<ReaderMeter.Reader> readers, long elapsedNanos) {
    private static final double LANE_HEIGHT = 18;

    void write() {
        if (readers.isEmpty()) {
            return;
        }
        page.add(
                "<h3>Readers</h3>\n<p>A lane for each worker that read the input, with a box for each range. A reader takes several at once.</p>\n");
        Chart chart = new Chart(page, "readers", "When each reader read", LANE_HEIGHT * readers.size());
        chart.timeAxis(elapsedNanos);
        for (int i = 0; i < readers.size(); i++) {
            draw(chart, readers.get(i), i * LANE_HEIGHT);
        }
        chart.end();

        Markup.Table table = page.table(
                "reader-totals", "Reader", "Server", "#Ranges", "#Input", "#Rows", "#Waiting to send", "Remark");
        for (ReaderMeter.Reader reader : readers) {
            table.row(
                    reader.address(),
                    reader.server().isEmpty() ? "-" : reader.server(),
                    Figures.exact(reader.rangeCount()),
                    Figures.bytes((double) reader.bytes()),
                    Figures.exact(reader.rows()),
                    Figures.duration(reader.blockedNanos()),
                    reader.error());
        }
        table.end();
    }

    /** Neighbours take turns between the lane's two halves, so that their ends show. */
    private void draw(Chart chart, ReaderMeter.Reader reader, double y) {
        double half = LANE_HEIGHT * 0.4;
        chart.labelLeft(y + half, reader.address());
        for (int i = 0; i < reader.stretches().size(); i++) {
            ReaderMeter.Stretch stretch = reader.stretches().get(i);
            double from = (double) stretch.startNanos() / elapsedNanos;
            chart.box(
                    reader.error().isEmpty() ? "rows" : "failed",
                    from,
                    Math.max((double) stretch.endNanos() / elapsedNanos, from + 0.002),
                    y + i % 2 * half,
                    half,
                    reader.address() + ": " + Figures.duration(stretch.startNanos()) + " to "
                            + Figures.duration(stretch.endNanos()));
        }
    }
}
