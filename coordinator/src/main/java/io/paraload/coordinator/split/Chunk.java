package io.paraload.coordinator.split;

import java.util.Arrays;

/** Whole lines of one file, in a buffer that its thread reuses. Only a file's last chunk may lack a line end. */
final class Chunk {
    byte[] bytes = new byte[0];
    int length;
    long index;
    int fileIndex;
    boolean endsFile;
    int preambleLines;

    /** Those of them that it begins with: all in a file's first chunk, and by a guess none in a later one. */
    int expectedPreambleLines;

    /** In the first chunk of a file: the lines and the bytes that came before it. */
    long linesBefore;

    int bytesBefore;

    void reserve(int more) {
        if (bytes.length - length < more) {
            bytes = Arrays.copyOf(bytes, length + more + length / 2 + 1024);
        }
    }

    /** Puts back the start of a record that the chunk before could not finish. */
    void prepend(byte[] start) {
        reserve(start.length);
        System.arraycopy(bytes, 0, bytes, start.length, length);
        System.arraycopy(start, 0, bytes, 0, start.length);
        length += start.length;
    }
}
