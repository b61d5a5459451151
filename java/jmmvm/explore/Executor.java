package jmmvm.explore;

import jmmvm.stress.Subject;

/** The main class under which {@code jmmvm explore} runs a jcstress test, and {@code --replay} one execution of it. */
public final class Executor {
    private static final String SIGNAL_THREAD = "signal";

    private Executor() {}

    /** The arguments: the subject class, the mode, and the names of the actors. */
    public static void main(String[] args) throws ReflectiveOperationException, InterruptedException {
        Subject subject = (Subject) Class.forName(args[0]).getConstructor().newInstance();
        boolean isTermination = args[1].equals("termination");
        if (isTermination) Thread.currentThread().setName(SIGNAL_THREAD);
        String result;
        do {
            result = execute(subject, isTermination, args);
        } while (report(result));
        if (result != null) System.out.println(result);
    }

    /** Returns null if an actor has thrown. */
    private static String execute(Subject subject, boolean isTermination, String[] args) throws InterruptedException {
        Object state = subject.newState();
        Object result = subject.newResult();
        Actor[] actors = new Actor[args.length - 2];
        for (int i = 0; i < actors.length; i++) actors[i] = new Actor(args[i + 2], subject, i, state, result);
        for (Actor actor : actors) actor.start();
        if (isTermination) subject.signal(state, actors[0]);
        boolean haveAllReturned = true;
        for (Actor actor : actors) {
            actor.join();
            haveAllReturned &= actor.hasReturned;
        }
        if (!haveAllReturned) return null;
        subject.arbiter(state, result);
        return subject.outcome(result);
    }

    /** Hands the result to the search, and returns true for another execution. False if there is no search. */
    private static native boolean report(String result);

    private static final class Actor extends Thread {
        private final Subject subject;
        private final int index;
        private final Object state;
        private final Object result;
        boolean hasReturned;

        Actor(String name, Subject subject, int index, Object state, Object result) {
            super(name);
            this.subject = subject;
            this.index = index;
            this.state = state;
            this.result = result;
        }

        @Override
        public void run() {
            subject.act(index, state, result);
            hasReturned = true;
        }
    }
}
