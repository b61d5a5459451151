package org.openjdk.jcstress.annotations;

/** The verdict on an outcome. No outcome has to appear. */
public enum Expect {
    ACCEPTABLE,
    /** Acceptable, and what the test is out to show. */
    ACCEPTABLE_INTERESTING,
    /** Acceptable; older tests use it for what only the specification's letter allows. */
    ACCEPTABLE_SPEC,
    /** Fails the test. */
    FORBIDDEN,
    /** Fails the test, like an outcome that no id matches. */
    UNKNOWN
}
