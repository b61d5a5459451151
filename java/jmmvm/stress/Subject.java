package jmmvm.stress;

/** A test, as the samplers call it. jmmvm generates a subclass for each (harness/jcstress/harness.cpp). */
public abstract class Subject {
    public abstract Object newState();

    public abstract Object newResult();

    public abstract void act(int actor, Object state, Object result);

    public abstract void arbiter(Object state, Object result);

    public abstract String outcome(Object result);

    /** Overridden for termination tests, which alone have a signal. */
    public void signal(Object state, Thread actor) {
        throw new UnsupportedOperationException();
    }

    /** Finds the leaf for a result. Overridden to go down field by field where it can, which builds no string. */
    public OutcomeTree classify(OutcomeTree root, Object result) {
        return root.child(outcome(result));
    }
}
