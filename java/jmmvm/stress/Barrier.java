package jmmvm.stress;

import java.util.concurrent.atomic.AtomicInteger;

/** A reusable barrier that spins first, so that threads with a core each leave it at nearly the same moment. */
final class Barrier {
    private static final long SPIN_NANOS = 300_000;

    private final int parties;
    private final long spinNanos;
    private final AtomicInteger arrived = new AtomicInteger();
    private volatile int round;
    private volatile boolean hasSleepers;

    Barrier(int parties, boolean spins) {
        this.parties = parties;
        spinNanos = spins ? SPIN_NANOS : 0;
    }

    /** The last thread to arrive runs the action, if there is one, before any leaves. */
    void await(Runnable action) {
        int current = round;
        if (arrived.incrementAndGet() == parties) {
            if (action != null) action.run();
            arrived.set(0);
            round = current + 1;
            if (hasSleepers) wakeSleepers();
            return;
        }
        long start = System.nanoTime();
        while (round == current) {
            if (System.nanoTime() - start >= spinNanos) sleep(current);
        }
    }

    // A sleeper writes hasSleepers and then reads round, and the last thread does the reverse. Both are volatile, so
    // at least one of them sees the other's write.
    private synchronized void sleep(int current) {
        hasSleepers = true;
        try {
            if (round == current) wait();
        } catch (InterruptedException ignored) {
            // An actor has interrupted its own thread. The caller waits again.
        }
    }

    private synchronized void wakeSleepers() {
        hasSleepers = false;
        notifyAll();
    }
}
