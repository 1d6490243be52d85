package io.paraload.coordinator.internal.input;

import io.paraload.codec.internal.DatCodec;
import io.paraload.codec.internal.FieldsCodec;
import io.paraload.codec.internal.RecordCodec;
import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.control.Directions;
import io.paraload.coordinator.control.FormatReading;
import io.paraload.coordinator.control.FormatResolver;
import io.paraload.coordinator.control.PreparedReading;
import io.paraload.coordinator.control.Supplies;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.format.Column;
import io.paraload.format.DatDialect;
import io.paraload.format.RecordFormat;
import java.sql.SQLException;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** HiRDB's formats, which a control file and the command's options describe. */
record ControlFileInput(LoadRequest request) implements InputFormat {
    @Override
    public LoadPolicy policy() {
        return LoadPolicy.HIRDB;
    }

    @Override
    public String timeZone() {
        return "";
    }

    @Override
    public InputPlan open(TargetTable table, Consumer<Notice> notices) throws LoadFailure, SQLException {
        TargetTable.ClusterServices cluster = table.cluster();
        if (cluster == null) {
            throw new LoadFailure(
                    Reason.INPUT, "a control file is for a cluster; --db takes its file from --input FILE");
        }
        Directions directions = request.directions();
        try {
            FormatReading reading = FormatReading.of(cluster.opener(), request.input(), directions, table.columns());
            FormatResolver.Resolved resolved = reading.resolved();
            if (directions.course().splitDirectory() == null) {
                reading.notices().forEach(notices);
            }
            Optional<PreparedReading> prepared = directions.course().splitDirectory() != null
                    ? Optional.empty()
                    : PreparedReading.ifNeeded(
                            reading,
                            new Supplies(
                                    directions,
                                    resolved,
                                    cluster.sequences(),
                                    cluster.account(),
                                    line -> notices.accept(Notice.warning(line))));
            return prepared.map(found -> plan(found.input(), resolved.columns(), found.format(), found::close))
                    .orElseGet(() -> plan(reading.input(), resolved.columns(), resolved.format(), () -> {}));
        } catch (InputException refusal) {
            throw new LoadFailure(Reason.INPUT, String.valueOf(refusal.getMessage()), refusal);
        }
    }

    private InputPlan plan(InputSpec spec, List<Column> columns, RecordFormat format, Runnable release) {
        RecordCodec codec = format.equals(RecordFormat.plain(spec.dialect(), columns.size()))
                ? new DatCodec(spec.dialect())
                : new FieldsCodec(format);
        return new InputPlan(
                spec, columns, codec, policy(), new InputPlan.Size(true, false), "", Optional::empty, release);
    }

    @Override
    public String spelledOptions() {
        DatDialect dialect = request.input().dialect();
        return "user " + request.user() + (request.storing().replace() ? " -d" : "") + " -s "
                + shown(dialect.separator())
                + (request.input().firstLine() > 1 ? " -r " + request.input().firstLine() : "")
                + (dialect.extended() ? " extdat enclose=" + shown(dialect.enclosure()) : "")
                + (dialect.decimalsInIntegers() ? " decin=yes" : "")
                + request.directions().spelling();
    }

    private static String shown(byte character) {
        return character > ' ' && character < 0x7F
                ? "'" + (char) character + "'"
                : "0x" + HexFormat.of().toHexDigits(character);
    }
}
