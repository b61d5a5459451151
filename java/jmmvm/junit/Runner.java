package jmmvm.junit;

import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;

/** The main class under which {@code jmmvm test} searches one test. harness/junit/test_search.cpp is the other side. */
public final class Runner {
    private static final String SKIPPED_MARK = "jmmvm: the test was skipped";
    private static final String ABSENT_MARK = "jmmvm: there is no such invocation";

    private static final List<String> FRAMEWORK_PACKAGES = List.of("org.junit.", "junit.", "org.opentest4j.",
            "org.hamcrest.", "jmmvm.junit.");

    private Runner() {}

    /** The arguments: the class, the framework, the test's id, and its invocation. */
    public static void main(String[] args) throws Throwable {
        Framework.Result result =
                Framework.named(args[1]).run(Reflection.type(args[0]), args[2], Integer.parseInt(args[3]));
        switch (result.status()) {
            case FAILED -> {
                hideFramework(result.failure(), Collections.newSetFromMap(new IdentityHashMap<>()));
                // Threads that the test leaves behind must not keep the VM alive.
                Thread.currentThread().setUncaughtExceptionHandler((thread, failure) -> {
                    failure.printStackTrace();
                    Runtime.getRuntime().halt(1);
                });
                throw result.failure();
            }
            case SKIPPED -> endWith(SKIPPED_MARK);
            case ABSENT -> endWith(ABSENT_MARK);
            case PASSED -> Runtime.getRuntime().halt(0);
        }
    }

    private static void endWith(String mark) {
        System.err.println(mark);
        Runtime.getRuntime().halt(2);
    }

    /** Drops JUnit's frames, and the JDK's below the test's own, by which JUnit has called it. */
    private static void hideFramework(Throwable failure, Set<Throwable> seen) {
        if (failure == null || !seen.add(failure)) return;
        List<StackTraceElement> frames = new ArrayList<>();
        int throughLastOwn = 0;
        for (StackTraceElement frame : failure.getStackTrace()) {
            if (isFramework(frame.getClassName())) continue;
            frames.add(frame);
            if (frame.getModuleName() == null) throughLastOwn = frames.size();
        }
        failure.setStackTrace(frames.subList(0, throughLastOwn).toArray(new StackTraceElement[0]));
        hideFramework(failure.getCause(), seen);
        for (Throwable suppressed : failure.getSuppressed()) hideFramework(suppressed, seen);
    }

    private static boolean isFramework(String className) {
        for (String prefix : FRAMEWORK_PACKAGES) {
            if (className.startsWith(prefix)) return true;
        }
        return false;
    }
}
