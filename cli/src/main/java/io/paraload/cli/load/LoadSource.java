package io.paraload.cli.load;

import io.paraload.api.internal.LoadSettings;
import io.paraload.cli.Refusal;
import io.paraload.cli.UserText;
import io.paraload.cli.cluster.Cluster;
import io.paraload.cli.internal.control.ControlFile;
import io.paraload.cli.internal.control.ControlFileParser;
import io.paraload.cli.internal.control.ServerNames;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.control.Directions;
import io.paraload.coordinator.internal.WatchedReading;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.DatDialect;
import io.paraload.format.TextEncoding;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a load reads and how, by {@code --input} or by a control file. Its files are watched from here on, since the
 * load may wait for locks before it opens them.
 *
 * @param redoFiles only for pdparaload with a control file
 */
record LoadSource(
        InputSpec input,
        LoadRequest.Errors errors,
        Directions directions,
        @Nullable RedoFiles redoFiles) {
    private static final int MAX_CONTROL_MEBIBYTES = 1;

    /** Makes one out of a command's options. */
    record Maker(FormatOptions format, LoadOptions options, LoadSettings settings) {
        LoadSource ofCsv() {
            return new LoadSource(settings.input(), new LoadRequest.Errors(null, null, 0), settings.directions, null);
        }

        LoadSource ofControlFile(Path file, Cluster cluster, TableName name, String user) throws Refusal {
            boolean parallel = settings.perRdarea;
            TextEncoding encoding = cluster.encoding();
            String text = UserText.read(file, "the control file", encoding, MAX_CONTROL_MEBIBYTES);
            List<String> mistakes = new ArrayList<>();
            ControlFile control;
            try {
                control = new ControlFileParser(file.toString(), ServerNames.of(cluster), parallel).parse(text);
            } catch (Refusal refusal) {
                mistakes.add(String.valueOf(refusal.getMessage()));
                DirectionsMaker.entries(
                        format, DirectionsMaker.fieldText(format, encoding), encoding, "", user, mistakes);
                throw new Refusal(String.join("\n", mistakes), refusal);
            }
            Directions directions =
                    new DirectionsMaker(format, options, control, encoding, mistakes).make(user, settings.checks());
            Refusal.ifAny(mistakes);
            LoadRequest.Errors errors = control.source().errors();
            // As in HiRDB, neither -e nor an unload file saves a row.
            boolean saves = !format.stops && format.unloadKind() == null;
            InputSpec input = settings.input(
                    control.source().files(),
                    dialect(control.extdat(), encoding),
                    control.source().maxRecordBytes());
            return new LoadSource(
                    directions.format().server().isEmpty() ? WatchedReading.watch(input) : input,
                    saves ? errors : new LoadRequest.Errors(errors.informationFile(), null, 0),
                    directions,
                    parallel ? new RedoFiles(name, control.source(), text) : null);
        }

        private DatDialect dialect(ControlFile.@Nullable Extdat extdat, TextEncoding encoding) throws Refusal {
            char separator = Objects.requireNonNullElse(settings.separator, ',');
            if (extdat == null) {
                return DatDialect.plain(encoding, separator);
            }
            if (extdat.enclosure() == separator) {
                throw new Refusal("the separator and extdat's enclose are both " + separator + "; change one of them");
            }
            return new DatDialect(
                    encoding, (byte) separator, true, (byte) extdat.enclosure(), extdat.decimalsInIntegers());
        }
    }
}
