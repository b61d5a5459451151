package jmmvm.junit;

import java.util.List;

/** One generation of JUnit. It comes from the user's class path in any version, so it is called by reflection. */
interface Framework {
    enum Kind {
        TEST,
        /** Its invocations are known only once it runs: a parameterised test or a test factory. */
        TEMPLATE,
        /** All its invocations are the same, so one is searched. */
        REPEATED,
    }

    /** The id selects the test again in another VM. */
    record Test(Kind kind, String className, String name, String id) {}

    enum Status { PASSED, FAILED, SKIPPED, ABSENT }

    record Result(Status status, Throwable failure) {}

    /** None if the class has no test for this framework. */
    List<Test> discover(Class<?> testClass) throws ReflectiveOperationException;

    /** Runs one test with its lifecycle methods. A template's invocations count from 1; other tests have only 0. */
    Result run(Class<?> testClass, String id, int invocation) throws ReflectiveOperationException;

    static Framework named(String name) {
        return name.equals(JUnit4.NAME) ? new JUnit4() : new JUnit5();
    }
}
