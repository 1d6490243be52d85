package io.paraload.coordinator;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** Runs pieces of work on several threads, until all are done or one fails. */
final class Threads {
    interface Work<T> {
        void on(T piece) throws SQLException, IOException;
    }

    private Threads() {}

    static <T> void run(List<T> pieces, int threadCount, Work<T> work) throws SQLException, IOException {
        ExecutorService threads = Executors.newFixedThreadPool(threadCount, runnable -> {
            Thread thread = new Thread(runnable);
            thread.setDaemon(true);
            return thread;
        });
        try {
            CompletionService<Boolean> outcomes = new ExecutorCompletionService<>(threads);
            List<Future<Boolean>> started = pieces.stream()
                    .map(piece -> outcomes.submit(() -> {
                        work.on(piece);
                        return true;
                    }))
                    .toList();
            for (int i = 0; i < started.size(); i++) {
                outcomes.take().get();
            }
        } catch (ExecutionException failure) {
            if (failure.getCause() instanceof SQLException known) {
                throw known;
            }
            throw failure.getCause() instanceof IOException known
                    ? known
                    : new IOException(String.valueOf(failure.getCause()), failure);
        } catch (InterruptedException interrupted) {
            throw new InterruptedIOException();
        } finally {
            threads.shutdownNow();
        }
    }
}
