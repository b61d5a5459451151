package jmmvm.stress;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Runs a test over and over. It does so in daemon threads of its own, because the test may never give one back. */
abstract class Sampler {
    final Subject subject;
    final long maxSamples;
    final List<Tally> tallies = new CopyOnWriteArrayList<>();
    final List<Thread> threads = new CopyOnWriteArrayList<>();

    /** Once it is set, no new sample is begun. */
    volatile boolean stopRequested;

    Sampler(Subject subject, long maxSamples) {
        this.subject = subject;
        this.maxSamples = maxSamples;
    }

    abstract void start();

    /** A number that keeps changing for as long as the test does not hang. */
    abstract long progress();

    /** Counts the sample that has stopped the progress. */
    void recordHang() {
        StringBuilder stacks = new StringBuilder();
        for (Thread thread : threads) stacks.append(Traces.of(thread));
        newTally().addTimeout(stacks.toString());
    }

    final Tally newTally() {
        Tally tally = new Tally();
        tallies.add(tally);
        return tally;
    }

    final Thread startThread(String name, Runnable body) {
        Thread thread = new Thread(body, name);
        thread.setDaemon(true);
        // The sampler itself can fail, when the test has used up the heap. That must not look like a pass.
        thread.setUncaughtExceptionHandler((dying, thrown) -> newTally().addException(thrown));
        threads.add(thread);
        thread.start();
        return thread;
    }
}
