package jmmvm.stress;

/** Samples a termination test: starts the actor in a new thread, signals it, and waits for it to end. */
final class TerminationSampler extends Sampler {
    private volatile long samples;

    TerminationSampler(Subject subject, long maxSamples) {
        super(subject, maxSamples);
    }

    @Override
    void start() {
        startThread("signal", this::sampleUntilStopped);
    }

    @Override
    long progress() {
        return samples;
    }

    private void sampleUntilStopped() {
        Tally tally = newTally();
        try {
            do {
                sampleOnce(tally);
            } while (++samples < maxSamples && !stopRequested);
        } catch (Throwable thrown) {
            tally.addException(thrown);
            threads.clear();  // The actor has had no signal, so it is not to blame if it never ends.
        }
    }

    private void sampleOnce(Tally tally) throws InterruptedException {
        Actor actor = new Actor(subject.newState());
        Thread thread = startThread("actor", actor);
        // The sleep lets the actor get into its loop or its wait.
        do {
            Thread.sleep(1);
        } while (!actor.hasStarted);
        subject.signal(actor.state, thread);
        thread.join();
        threads.remove(thread);
        if (actor.failure != null) {
            tally.addException(actor.failure);
        } else {
            tally.addResult(subject, null);
        }
    }

    private final class Actor implements Runnable {
        final Object state;
        volatile boolean hasStarted;
        Throwable failure;

        Actor(Object state) {
            this.state = state;
        }

        @Override
        public void run() {
            hasStarted = true;
            try {
                subject.act(0, state, null);
            } catch (Throwable thrown) {
                failure = thrown;
            }
        }
    }
}
