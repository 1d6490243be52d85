package io.paraload.worker.page;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ChecksumsTest {
    @ParameterizedTest
    @ValueSource(longs = {0, 1, 131_072, 0x8000_0000L, 0xFFFF_FFF0L})
    void agreesWithTheServerOnRandomPages(long firstBlock) throws Exception {
        byte[] pages = new byte[12 * Page.BYTES];
        new Random(firstBlock).nextBytes(pages);
        Checksums checksums = new Checksums(pages);

        for (int index = 0; index < pages.length / Page.BYTES; index++) {
            int start = index * Page.BYTES;
            Page.writeHeader(pages, start, 0, Page.HEADER_BYTES, Page.HEADER_BYTES);
            checksums.write(start, (int) (firstBlock + index));

            ServerPages.assertChecksum(Arrays.copyOfRange(pages, start, start + Page.BYTES), firstBlock + index);
        }
    }
}
