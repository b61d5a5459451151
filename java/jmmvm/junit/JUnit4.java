package jmmvm.junit;

import static jmmvm.junit.Reflection.call;
import static jmmvm.junit.Reflection.isAnnotated;
import static jmmvm.junit.Reflection.type;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;

/** JUnit 4, through JUnitCore and the class's own runner. A test's id is its display name. */
final class JUnit4 implements Framework {
    static final String NAME = "junit4";

    static boolean isPresent() {
        return Reflection.exists("org.junit.runner.JUnitCore");
    }

    @Override
    public List<Test> discover(Class<?> testClass) throws ReflectiveOperationException {
        List<Test> tests = new ArrayList<>();
        if (!isTestClass(testClass)) return tests;
        for (Object leaf : leaves(testClass)) {
            String method = (String) call(leaf, "getMethodName");
            // A class that is ignored as a whole has no methods to list.
            tests.add(new Test(Kind.TEST, (String) call(leaf, "getClassName"), method != null ? method : "*",
                    (String) call(leaf, "getDisplayName")));
        }
        return tests;
    }

    @Override
    public Result run(Class<?> testClass, String id, int invocation) throws ReflectiveOperationException {
        for (Object leaf : leaves(testClass)) {
            if (!call(leaf, "getDisplayName").equals(id)) continue;
            Object request = requestFor(testClass);
            if (call(leaf, "getMethodName") != null) request = call(request, "filterWith", leaf);
            Object result = call(type("org.junit.runner.JUnitCore").getConstructor().newInstance(), "run", request);
            for (Object failure : (List<?>) call(result, "getFailures")) {
                return new Result(Status.FAILED, (Throwable) call(failure, "getException"));
            }
            boolean hasRun = (Integer) call(result, "getRunCount") > failedAssumptions(result);
            return new Result(hasRun ? Status.PASSED : Status.SKIPPED, null);
        }
        return new Result(Status.ABSENT, null);
    }

    private static int failedAssumptions(Object result) throws ReflectiveOperationException {
        try {
            return (Integer) call(result, "getAssumptionFailureCount");
        } catch (NoSuchMethodException e) {
            return 0;  // Before 4.13, JUnit counts such a test as passed.
        }
    }

    private static boolean isTestClass(Class<?> candidate) throws ClassNotFoundException {
        if (Modifier.isAbstract(candidate.getModifiers())) return false;
        if (isAnnotated(candidate, "org.junit.runner.RunWith")) return true;
        if (type("junit.framework.TestCase").isAssignableFrom(candidate)) return true;
        for (Class<?> declarer = candidate; declarer != null; declarer = declarer.getSuperclass()) {
            for (Method method : declarer.getDeclaredMethods()) {
                if (isAnnotated(method, "org.junit.Test")) return true;
            }
        }
        return false;
    }

    private static Object requestFor(Class<?> testClass) throws ReflectiveOperationException {
        return call(type("org.junit.runner.Request"), "aClass", testClass);
    }

    private static List<Object> leaves(Class<?> testClass) throws ReflectiveOperationException {
        List<Object> leaves = new ArrayList<>();
        addLeaves(call(call(requestFor(testClass), "getRunner"), "getDescription"), leaves);
        return leaves;
    }

    private static void addLeaves(Object description, List<Object> leaves) throws ReflectiveOperationException {
        List<?> children = (List<?>) call(description, "getChildren");
        if (children.isEmpty()) leaves.add(description);
        for (Object child : children) addLeaves(child, leaves);
    }
}
