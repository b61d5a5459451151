package jmmvm.junit;

import static jmmvm.junit.Reflection.call;
import static jmmvm.junit.Reflection.implement;
import static jmmvm.junit.Reflection.type;

import java.lang.reflect.Array;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * JUnit 5's Jupiter engine. A test's id is its unique id.
 *
 * <p>The platform's launcher is used if the class path has it. Build tools often bring their own, so without one the
 * engine is called directly. Both describe a test by methods of the same names.
 */
final class JUnit5 implements Framework {
    static final String NAME = "junit5";
    private static final String ENGINE = "org.junit.jupiter.engine.JupiterTestEngine";
    private static final String ENGINE_API = "org.junit.platform.engine.";
    private static final String LAUNCHER_API = "org.junit.platform.launcher.";
    private static final String LAUNCHER_FACTORY = LAUNCHER_API + "core.LauncherFactory";

    /** JUnit's own threads would only add schedules to search. */
    private static final Map<String, String> SETTINGS = Map.of("junit.jupiter.execution.parallel.enabled", "false");

    private Object launcher;

    static boolean isPresent() {
        return Reflection.exists(ENGINE);
    }

    @Override
    public List<Test> discover(Class<?> testClass) throws ReflectiveOperationException {
        List<Object> selectors = List.of(select("selectClass", testClass));
        Collection<?> descriptors;
        if (Reflection.exists(LAUNCHER_FACTORY)) {
            Object plan = call(launcher(), "discover", launcherRequest(selectors));
            List<Object> all = new ArrayList<>();
            for (Object root : (Set<?>) call(plan, "getRoots")) all.addAll((Set<?>) call(plan, "getDescendants", root));
            descriptors = all;
        } else {
            descriptors = (Set<?>) call(discoverDirectly(newEngine(), selectors), "getDescendants");
        }
        List<Test> tests = new ArrayList<>();
        for (Object descriptor : descriptors) {
            Object source = ((Optional<?>) call(descriptor, "getSource")).orElse(null);
            if (source == null || !source.getClass().getSimpleName().equals("MethodSource")) continue;
            tests.add(new Test(kindOf(descriptor, source), (String) call(source, "getClassName"),
                    (String) call(source, "getMethodName"), call(descriptor, "getUniqueId").toString()));
        }
        return tests;
    }

    private static Kind kindOf(Object descriptor, Object source) throws ReflectiveOperationException {
        if ((Boolean) call(descriptor, "isTest")) return Kind.TEST;
        Method method = (Method) call(source, "getJavaMethod");
        boolean isRepeated = Reflection.isAnnotated(method, "org.junit.jupiter.api.RepeatedTest");
        return isRepeated && method.getParameterCount() == 0 ? Kind.REPEATED : Kind.TEMPLATE;
    }

    @Override
    public Result run(Class<?> testClass, String id, int invocation) throws ReflectiveOperationException {
        List<Object> selectors = new ArrayList<>();
        if (invocation == 0) {
            selectors.add(select("selectUniqueId", id));
        } else {
            List<String> segments = id.contains("[test-factory:") ? List.of("dynamic-test", "dynamic-container")
                                                                  : List.of("test-template-invocation");
            for (String segment : segments) {
                selectors.add(select("selectUniqueId", id + "/[" + segment + ":#" + invocation + "]"));
            }
        }
        Listener listener = new Listener(invocation > 1);
        if (Reflection.exists(LAUNCHER_FACTORY)) {
            String listenerType = LAUNCHER_API + "TestExecutionListener";
            Object listeners = arrayOf(listenerType, implement(listenerType, listener));
            call(launcher(), "execute", launcherRequest(selectors), listeners);
        } else {
            executeDirectly(selectors, listener);
        }
        return listener.result();
    }

    private static Object select(String how, Object what) throws ReflectiveOperationException {
        return call(type(ENGINE_API + "discovery.DiscoverySelectors"), how, what);
    }

    private static Object newEngine() throws ReflectiveOperationException {
        return type(ENGINE).getConstructor().newInstance();
    }

    private static Object arrayOf(String typeName, Object element) throws ClassNotFoundException {
        Object array = Array.newInstance(type(typeName), 1);
        Array.set(array, 0, element);
        return array;
    }

    /** With Jupiter alone: other engines and listeners on the class path would be searched along with the test. */
    private Object launcher() throws ReflectiveOperationException {
        if (launcher != null) return launcher;
        Object builder = call(type(LAUNCHER_API + "core.LauncherConfig"), "builder");
        for (String what : List.of("TestEngine", "TestExecutionListener")) {
            builder.getClass().getMethod("enable" + what + "AutoRegistration", boolean.class).invoke(builder, false);
        }
        call(builder, "addTestEngines", arrayOf(ENGINE_API + "TestEngine", newEngine()));
        launcher = call(type(LAUNCHER_FACTORY), "create", call(builder, "build"));
        return launcher;
    }

    private static Object launcherRequest(List<Object> selectors) throws ReflectiveOperationException {
        Object builder = call(type(LAUNCHER_API + "core.LauncherDiscoveryRequestBuilder"), "request");
        return call(call(call(builder, "selectors", selectors), "configurationParameters", SETTINGS), "build");
    }

    private static Object configuration() throws ClassNotFoundException {
        return implement(ENGINE_API + "ConfigurationParameters", (proxy, method, arguments) -> {
            if (method.isDefault()) return InvocationHandler.invokeDefault(proxy, method, arguments);
            if (arguments == null) return method.getName().equals("size") ? (Object) 0 : Set.of();
            String key = (String) arguments[0];
            Optional<String> value = Optional.ofNullable(SETTINGS.getOrDefault(key, System.getProperty(key)));
            return method.getName().equals("getBoolean") ? value.map(Boolean::valueOf) : value;
        });
    }

    private static Object discoverDirectly(Object engine, List<Object> selectors) throws ReflectiveOperationException {
        Object request = implement(ENGINE_API + "EngineDiscoveryRequest", (proxy, method, arguments) -> {
            if (method.isDefault()) return InvocationHandler.invokeDefault(proxy, method, arguments);
            if (method.getName().equals("getConfigurationParameters")) return configuration();
            List<Object> matching = new ArrayList<>(selectors);
            matching.removeIf(selector -> !((Class<?>) arguments[0]).isInstance(selector));
            return matching;
        });
        return call(engine, "discover", request, call(type(ENGINE_API + "UniqueId"), "forEngine", "junit-jupiter"));
    }

    private static void executeDirectly(List<Object> selectors, Listener listener) throws ReflectiveOperationException {
        Object engine = newEngine();
        Object request = call(type(ENGINE_API + "ExecutionRequest"), "create", discoverDirectly(engine, selectors),
                implement(ENGINE_API + "EngineExecutionListener", listener), configuration());
        call(engine, "execute", request);
    }

    /** Hears of the one test, and of the containers around it, where the class's lifecycle methods may fail. */
    private static final class Listener implements InvocationHandler {
        private final boolean mayBeAbsent;
        private boolean hasMetTest;
        private boolean hasPassed;
        private Throwable failure;

        Listener(boolean mayBeAbsent) {
            this.mayBeAbsent = mayBeAbsent;
        }

        @Override
        public Object invoke(Object proxy, Method method, Object[] arguments) throws ReflectiveOperationException {
            switch (method.getName()) {
                case "dynamicTestRegistered" -> hasMetTest = true;
                case "executionFinished" -> finished((Boolean) call(arguments[0], "isTest"), arguments[1]);
                case "toString" -> { return "jmmvm's listener"; }
                case "hashCode" -> { return 0; }
                case "equals" -> { return proxy == arguments[0]; }
                default -> { }
            }
            return null;
        }

        private void finished(boolean isTest, Object result) throws ReflectiveOperationException {
            String status = call(result, "getStatus").toString();
            hasPassed |= isTest && status.equals("SUCCESSFUL");
            if (failure == null && status.equals("FAILED")) {
                failure = (Throwable) ((Optional<?>) call(result, "getThrowable")).orElse(null);
                if (failure == null) failure = new AssertionError("the test failed without an exception");
            }
        }

        Result result() {
            if (mayBeAbsent && !hasMetTest) return new Result(Status.ABSENT, null);
            if (failure != null) return new Result(Status.FAILED, failure);
            return new Result(hasPassed ? Status.PASSED : Status.SKIPPED, null);
        }
    }
}
