package org.openjdk.jcstress.annotations;

/** How a test runs. */
public enum Mode {
    /** The actors race on many states, and their results are counted. */
    Continuous,
    /** One actor waits for a signal. The outcome is TERMINATED if it then returns, and STALE if not. */
    Termination
}
