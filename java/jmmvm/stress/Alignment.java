package jmmvm.stress;

import java.lang.invoke.VarHandle;

/**
 * Keeps the actors on the same state at the same time, as far as the machine lets them run at once.
 *
 * <p>It uses no locked instruction, which would hide the reorderings that tests look for. Its accesses race on purpose,
 * and every wait is bounded, so a stale value or an actor without a core only costs a short spin. The acquire fences
 * keep the compiler from hoisting the reads out of the waits, and are no instruction on x86.
 */
final class Alignment {
    private static final int SPINS_AT_START = 20_000;  // Long enough for a sleeping thread to wake.
    private static final int SPINS_AT_STRIDE = 4000;
    private static final int INTS_PER_TWO_LINES = 32;

    private final int actors;
    private final int runnableAtOnce;
    // How many samples each actor has begun, on cache lines of their own. The counts may wrap.
    private final int[] positions;

    Alignment(int actors) {
        this.actors = actors;
        runnableAtOnce = Math.min(actors, Runtime.getRuntime().availableProcessors());
        positions = new int[slotOf(actors)];
    }

    boolean hasCoreForEach() {
        return runnableAtOnce == actors;
    }

    /** On a busy machine the kernel is content to leave two actors on one core, where they never overlap. */
    void takeOwnCores(int actor) {
        if (hasCoreForEach()) confineToShareOfCores(actor, actors);
    }

    long samplesBegun() {
        long sum = 0;
        for (int actor = 0; actor < actors; actor++) sum += positions[slotOf(actor)];
        return sum;
    }

    /** Begins a batch. Returns the bit set of the other actors that are running it too. */
    long beginFirst(int actor, int batchSize) {
        int first = ++positions[slotOf(actor)];
        for (int spins = SPINS_AT_START; ; spins -= actors) {
            long partners = 0;
            int running = 1;
            boolean isOneToCome = false;
            for (int other = 0; other < actors; other++) {
                int index = positions[slotOf(other)] - first;
                isOneToCome |= index < 0;
                if (other != actor && index >= 0 && index < batchSize - 1) {
                    partners |= 1L << other;
                    running++;
                }
            }
            if (running >= runnableAtOnce || !isOneToCome || spins <= 0) return partners;
            VarHandle.acquireFence();
        }
    }

    /** Begins the next sample, once the partners have. Returns those of them that have kept up. */
    long beginNext(int actor, long partners) {
        int position = ++positions[slotOf(actor)];
        for (int other = 0; partners != 0 && other < actors; other++) {
            if ((partners & 1L << other) == 0) continue;
            int slot = slotOf(other);
            int spins = SPINS_AT_STRIDE;
            for (; positions[slot] - position < 0 && spins > 0; spins--) VarHandle.acquireFence();
            if (spins == 0) partners &= ~(1L << other);
        }
        return partners;
    }

    private static int slotOf(int actor) {
        return (actor + 1) * INTS_PER_TWO_LINES;
    }

    private static native void confineToShareOfCores(int share, int shares);
}
