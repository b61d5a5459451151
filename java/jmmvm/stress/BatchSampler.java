package jmmvm.stress;

import java.util.Arrays;

/**
 * Samples a continuous test, with one thread for each actor. A batch goes through three steps: the threads share out
 * making its states, each then runs its actor on all of them, and they share out counting the results.
 */
final class BatchSampler extends Sampler {
    private static final int LARGEST_BATCH = 4096;
    private static final long SHORT_BATCH_NANOS = 30_000_000;
    private static final long LONG_BATCH_NANOS = 150_000_000;
    private static final int SHORTEST_STRIDE = 4;
    private static final int STRIDES = 6;

    private static final class Batch {
        final long number;
        final long startNanos = System.nanoTime();
        final Object[] states;
        final Object[] results;
        final Throwable[] failures;

        Batch(long number, int size) {
            this.number = number;
            states = new Object[size];
            results = new Object[size];
            failures = new Throwable[size];
        }
    }

    private final int actors;
    private final Alignment alignment;
    private final Barrier barrier;
    private volatile Batch current = new Batch(0, 1);
    private volatile boolean cannotMakeStates;
    private long samples;

    BatchSampler(Subject subject, int actors, long maxSamples) {
        super(subject, maxSamples);
        this.actors = actors;
        alignment = new Alignment(actors);
        // With too few cores, a spinning thread only keeps the one that it waits for from running.
        barrier = new Barrier(actors, alignment.hasCoreForEach());
    }

    @Override
    void start() {
        for (int actor = 0; actor < actors; actor++) startThread("actor " + (actor + 1), new Worker(actor));
    }

    @Override
    long progress() {
        return alignment.samplesBegun();
    }

    /** An actor that has thrown is often what another is waiting for. */
    @Override
    void recordHang() {
        Batch batch = current;
        Tally tally = newTally();
        for (int i = 0; batch != null && i < batch.failures.length; i++) {
            if (batch.failures[i] != null) tally.addException(batch.failures[i]);
        }
        super.recordHang();
    }

    /** Batches grow while they are quick, so that slow actors and big states neither overrun the time nor the heap. */
    private void planNextBatch() {
        Batch done = current;
        int size = done.states.length;
        samples += size;
        long nanos = System.nanoTime() - done.startNanos;
        Runtime runtime = Runtime.getRuntime();
        if (nanos > LONG_BATCH_NANOS) {
            size = Math.max(size / 2, 1);
        } else if (nanos < SHORT_BATCH_NANOS && size < LARGEST_BATCH
                && runtime.totalMemory() - runtime.freeMemory() < runtime.maxMemory() / 4) {
            size *= 2;
        }
        size = (int) Math.min(size, maxSamples - samples);
        current = stopRequested || size == 0 ? null : new Batch(done.number + 1, size);
    }

    private final class Worker implements Runnable {
        private final int actor;

        Worker(int actor) {
            this.actor = actor;
        }

        @Override
        public void run() {
            alignment.takeOwnCores(actor);
            Tally tally = newTally();
            Runnable plan = BatchSampler.this::planNextBatch;
            for (Batch batch = current; batch != null; batch = current) {
                makeStates(batch, tally);
                barrier.await(null);
                if (cannotMakeStates) return;
                act(batch);
                barrier.await(plan);
                count(batch, tally);
            }
        }

        private int shareStart(Batch batch, int worker) {
            return batch.states.length * worker / actors;
        }

        private void makeStates(Batch batch, Tally tally) {
            try {
                for (int i = shareStart(batch, actor), end = shareStart(batch, actor + 1); i < end; i++) {
                    batch.states[i] = subject.newState();
                }
                // Apart from the states, so that writing a result does not take a state's cache line away.
                for (int i = shareStart(batch, actor), end = shareStart(batch, actor + 1); i < end; i++) {
                    batch.results[i] = subject.newResult();
                }
            } catch (Throwable thrown) {
                Arrays.fill(batch.states, null);  // It may be the heap that has run out.
                cannotMakeStates = true;
                tally.addException(thrown);
            }
        }

        // The actors wait for each other at every stride. They overlap best right after that, and drift through other
        // offsets until the next, so the stride changes from batch to batch: 4, 8, 16, ...
        private void act(Batch batch) {
            Object[] states = batch.states;
            Object[] results = batch.results;
            int strideMask = (SHORTEST_STRIDE << (int) (batch.number % STRIDES)) - 1;
            long partners = alignment.beginFirst(actor, states.length);
            for (int i = 0; ; ) {
                try {
                    subject.act(actor, states[i], results[i]);
                } catch (Throwable thrown) {
                    batch.failures[i] = thrown;
                }
                if (++i == states.length) return;
                if ((i & strideMask) == 0) {
                    partners = alignment.beginNext(actor, partners);
                } else {
                    alignment.beginNext(actor, 0);
                }
            }
        }

        private void count(Batch batch, Tally tally) {
            for (int i = shareStart(batch, actor), end = shareStart(batch, actor + 1); i < end; i++) {
                if (batch.failures[i] != null) {
                    tally.addException(batch.failures[i]);
                    continue;
                }
                try {
                    subject.arbiter(batch.states[i], batch.results[i]);
                    tally.addResult(subject, batch.results[i]);
                } catch (Throwable thrown) {
                    tally.addException(thrown);
                }
            }
        }
    }
}
