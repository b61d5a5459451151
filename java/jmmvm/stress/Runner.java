package jmmvm.stress;

import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;

/**
 * The main class of the VM that {@code jmmvm stress} starts for one test. It watches over a sampler, and writes what
 * that has counted to a file when the VM ends, be that by a signal. harness/stress/test_sampling.cpp is the other side.
 */
public final class Runner {
    /** In the order of Ending in harness/stress/stress_result.h. */
    private enum Ending { COMPLETE, INTERRUPTED, TOO_MANY_OUTCOMES }

    private static final int MOST_OUTCOMES = 10_000;
    private static final long POLL_MILLIS = 20;
    private static final long GRACE_MILLIS = 1000;

    private final Sampler sampler;
    private final long startNanos = System.nanoTime();
    private volatile Ending ending = Ending.INTERRUPTED;

    private Runner(Sampler sampler) {
        this.sampler = sampler;
    }

    /** The arguments: subject class, mode, actors, most samples, time limit and timeout in ms, and the report's file. */
    public static void main(String[] args) throws ReflectiveOperationException, InterruptedException {
        Subject subject = (Subject) Class.forName(args[0]).getConstructor().newInstance();
        long maxSamples = Long.parseLong(args[3]);
        Runner runner = new Runner(args[1].equals("termination")
                ? new TerminationSampler(subject, maxSamples)
                : new BatchSampler(subject, Integer.parseInt(args[2]), maxSamples));
        Runtime.getRuntime().addShutdownHook(new Thread(() -> runner.writeReport(args[6])));
        runner.sampler.start();
        runner.ending = runner.watch(Long.parseLong(args[4]), Long.parseLong(args[5]));
        System.exit(0);
    }

    private long elapsedMillis() {
        return (System.nanoTime() - startNanos) / 1_000_000;
    }

    private Ending watch(long timeLimit, long timeout) throws InterruptedException {
        long progress = sampler.progress();
        // Polls are counted, not timed, so that a process that was suspended is not taken for a hung one.
        long idleMillis = 0;
        for (Thread running = runningThread(); running != null; running = runningThread()) {
            running.join(POLL_MILLIS);
            int outcomes = distinctOutcomes();
            if (outcomes > MOST_OUTCOMES) return Ending.TOO_MANY_OUTCOMES;
            long overtime = elapsedMillis() - timeLimit;
            if (overtime >= 0) sampler.stopRequested = true;
            long previous = progress;
            progress = sampler.progress();
            if (progress != previous) {
                idleMillis = 0;
                if (overtime > GRACE_MILLIS && outcomes > 0) break;  // A batch has turned slow. It is left uncounted.
            } else if (running.isAlive() && (idleMillis += POLL_MILLIS) >= timeout) {
                sampler.recordHang();
                break;
            }
        }
        return Ending.COMPLETE;
    }

    private Thread runningThread() {
        for (Thread thread : sampler.threads) {
            if (thread.isAlive()) return thread;
        }
        return null;
    }

    private int distinctOutcomes() {
        int most = 0;
        for (Tally tally : sampler.tallies) most = Math.max(most, tally.size());
        return most;
    }

    private void writeReport(String path) {
        try (DataOutputStream out = new DataOutputStream(new BufferedOutputStream(new FileOutputStream(path)))) {
            out.writeByte(ending.ordinal());
            out.writeLong(System.nanoTime() - startNanos);
            for (Tally tally : sampler.tallies) tally.writeTo(out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
