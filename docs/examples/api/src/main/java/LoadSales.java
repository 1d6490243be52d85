import io.paraload.api.LoadException;
import io.paraload.api.LoadResult;
import io.paraload.api.Loader;
import java.nio.file.Path;

public class LoadSales {
    public static void main(String[] args) throws LoadException {
        LoadResult result = Loader.builder()
                .database(args[0]) // postgresql://user@host/shop
                .table("sales")
                .input(Path.of(args[1]))
                .build()
                .run();
        System.out.println(result.rowsLoaded() + " loaded, " + result.rowsRejected() + " rejected");
        result.rejectsFile().ifPresent(file -> System.out.println("The rejects are in " + file));
    }
}
