// invokedynamic and dynamic constants as javac never writes them: custom bootstrap methods, failures, races, and the
// JDK's own bootstrap methods with unusual or wrong arguments.
import static java.lang.invoke.MethodType.methodType;

import java.io.*;
import java.lang.invoke.*;
import java.lang.invoke.MethodHandles.Lookup;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.*;
import java.util.concurrent.CyclicBarrier;
import java.util.function.*;

public class DynamicLinkage {
    static final int GET_STATIC = 2, VIRTUAL = 5, STATIC = 6, CONSTRUCTOR = 8;
    static final String OBJECT = "Ljava/lang/Object;", STRING = "Ljava/lang/String;";

    // Constant pool entries. Besides these: String, Integer, Long, Class and MethodType.
    record Handle(int kind, String owner, String name, String descriptor) {}
    record Dynamic(boolean isCall, String name, String descriptor, Handle bootstrap, Object... arguments) {}

    // Writes a class whose one method passes its parameters to a call site, or loads a constant, and returns the result.
    static class Assembler {
        static int count;
        final ByteArrayOutputStream pool = new ByteArrayOutputStream(), bootstraps = new ByteArrayOutputStream();
        final List<int[]> bootstrapEntries = new ArrayList<>();
        final Map<Object, Integer> dynamics = new IdentityHashMap<>();
        int poolCount = 1, bootstrapCount;

        static void shorts(ByteArrayOutputStream out, int... values) {
            for (int value : values) out.writeBytes(new byte[] {(byte) (value >> 8), (byte) value});
        }

        int entry(int tag, int... halves) {
            pool.write(tag);
            shorts(pool, halves);
            return poolCount++;
        }

        int utf8(String ascii) {
            int index = entry(1, ascii.length());
            pool.writeBytes(ascii.getBytes());
            return index;
        }

        int constant(Object value) {
            if (value instanceof String text) return entry(8, utf8(text));
            if (value instanceof Integer number) return entry(3, number >> 16, number);
            if (value instanceof Class<?> type) return entry(7, utf8(type.getName().replace('.', '/')));
            if (value instanceof MethodType type) return entry(16, utf8(type.descriptorString()));
            if (value instanceof Long number) {
                entry(5, 0, 0, 0, number.intValue());
                return poolCount++ - 1;
            }
            if (value instanceof Handle h) {
                int member = entry(h.kind <= 4 ? 9 : 10, entry(7, utf8(h.owner)), entry(12, utf8(h.name), utf8(h.descriptor)));
                pool.writeBytes(new byte[] {15, (byte) h.kind});
                shorts(pool, member);
                return poolCount++;
            }
            return dynamics.containsKey(value) ? dynamics.get(value) : dynamic((Dynamic) value);
        }

        // Its entry comes before its arguments', so that it can be one of them.
        int dynamic(Dynamic d) {
            int[] bootstrap = new int[2 + d.arguments.length];
            bootstrapEntries.add(bootstrap);
            int index = entry(d.isCall ? 18 : 17, bootstrapCount++, entry(12, utf8(d.name), utf8(d.descriptor)));
            dynamics.put(d, index);
            bootstrap[0] = constant(d.bootstrap);
            bootstrap[1] = d.arguments.length;
            for (int i = 0; i < d.arguments.length; i++) bootstrap[2 + i] = constant(d.arguments[i]);
            return index;
        }

        // Parameters must be references.
        Method define(String descriptor, Object operand) throws Exception {
            MethodType type = MethodType.fromMethodDescriptorString(descriptor, DynamicLinkage.class.getClassLoader());
            ByteArrayOutputStream code = new ByteArrayOutputStream();
            for (int i = 0; i < type.parameterCount(); i++) code.write(0x2a + i);
            boolean isCall = operand instanceof Dynamic d && d.isCall, isLong = type.returnType() == long.class;
            code.write(isCall ? 0xba : isLong ? 0x14 : 0x13);
            shorts(code, constant(operand));
            if (isCall) shorts(code, 0);
            code.write(isLong ? 0xad : type.returnType().isPrimitive() ? 0xac : 0xb0);
            for (int[] bootstrap : bootstrapEntries) shorts(bootstraps, bootstrap);

            ByteArrayOutputStream body = new ByteArrayOutputStream(), file = new ByteArrayOutputStream();
            shorts(body, 0x21, entry(7, utf8("Generated" + ++count)), constant(Object.class), 0, 0, 1);
            shorts(body, 9, utf8("run"), utf8(descriptor), 1, utf8("Code"), 0, 12 + code.size(), 4, 4, 0, code.size());
            code.writeTo(body);
            shorts(body, 0, 0, 1, utf8("BootstrapMethods"), 0, 2 + bootstraps.size(), bootstrapCount);
            bootstraps.writeTo(body);
            shorts(file, 0xcafe, 0xbabe, 0, 61, poolCount);
            pool.writeTo(file);
            body.writeTo(file);
            return MethodHandles.lookup().defineClass(file.toByteArray()).getMethod("run", type.parameterArray());
        }
    }

    static Handle bootstrap(Class<?> owner, String name) {
        Method m = Arrays.stream(owner.getDeclaredMethods()).filter(each -> each.getName().equals(name)).findAny().get();
        return new Handle(STATIC, owner.getName().replace('.', '/'), name,
                methodType(m.getReturnType(), m.getParameterTypes()).descriptorString());
    }
    static Handle own(String name) { return bootstrap(DynamicLinkage.class, name); }

    static Method site(String name, String descriptor, Handle bootstrap, Object... arguments) throws Exception {
        return new Assembler().define(descriptor, new Dynamic(true, name, descriptor, bootstrap, arguments));
    }
    static Method load(String descriptor, Object constant) throws Exception {
        return new Assembler().define("()" + descriptor, constant);
    }

    static Object run(Method method, Object... arguments) {
        try {
            return method.invoke(null, arguments);
        } catch (InvocationTargetException e) {
            Throwable error = e.getCause();
            boolean hasOwnCause = error instanceof BootstrapMethodError && error.getCause() != null;
            return (error + (hasOwnCause ? " <- " + error.getCause() : "")).replaceAll("@\\p{XDigit}+", "");
        } catch (IllegalAccessException e) {
            throw new AssertionError(e);
        }
    }
    static void show(Method method, Object... arguments) { System.out.println(run(method, arguments)); }

    static int calls;
    static MutableCallSite mutable;
    static final CyclicBarrier RACERS = new CyclicBarrier(3);

    static CallSite constantSite(Object value) { return new ConstantCallSite(MethodHandles.constant(Object.class, value)); }
    static CallSite echo(Lookup caller, String name, MethodType type, Object... arguments) {
        return constantSite(caller + " " + name + type + Arrays.deepToString(arguments));
    }
    static CallSite retargetable(Lookup caller, String name, MethodType type) {
        return mutable = new MutableCallSite(MethodHandles.constant(Object.class, "first"));
    }
    static CallSite failOnce(Lookup caller, String name, MethodType type) {
        if (calls++ > 0) return constantSite("linked at the second attempt");
        if (name.equals("error")) throw new AssertionError("no LinkageError");
        throw new IllegalStateException("refused");
    }
    static CallSite race(Lookup caller, String name, MethodType type) throws Exception {
        RACERS.await();
        return constantSite(new Object());
    }
    static Object value(Lookup caller, String name, Class<?> type, Object... arguments) {
        calls++;
        return name.equals("array") ? arguments : arguments.length == 0 ? null : arguments[0];
    }
    static String shout(String text) { return text.toUpperCase(); }
    private static String secret(String text) { return text; }

    public static void main(String[] args) throws Exception {
        customSites();
        racingLinks();
        constants();
        lambdas();
        concatenations();
    }

    static void customSites() throws Exception {
        String type = "()" + OBJECT;
        show(site("none", type, own("echo")));
        show(site("many", type, own("echo"), 1, 2L, "three", List.class, methodType(int.class), own("shout")));
        show(site("null", type, own("echo"), new Dynamic(false, "x", OBJECT, own("value"))));
        show(site("array", type, own("echo"), new Dynamic(false, "array", OBJECT, own("value"), 1, 2)));
        show(site("wrongType", "()I", own("echo")));
        show(site("missing", type, new Handle(STATIC, "DynamicLinkage", "absent", "()V")));

        Method retargeted = site("x", type, own("retargetable"));
        show(retargeted);
        mutable.setTarget(MethodHandles.constant(Object.class, "second"));
        show(retargeted);

        for (String name : List.of("exception", "error")) {
            calls = 0;
            Method failing = site(name, type, own("failOnce"));
            show(failing);
            System.out.println(run(failing).toString().split(" <- ")[0] + " after " + calls + " calls");
        }
    }

    static void racingLinks() throws Exception {
        Method raced = site("x", "()" + OBJECT, own("race"));
        Set<Object> results = Collections.synchronizedSet(new HashSet<>());
        List<Thread> threads = new ArrayList<>();
        for (int i = 0; i < RACERS.getParties(); i++) threads.add(new Thread(() -> results.add(run(raced))));
        threads.forEach(Thread::start);
        for (Thread thread : threads) thread.join();
        System.out.println("racing threads saw " + results.size() + " result");
    }

    static void constants() throws Exception {
        calls = 0;
        Method nothing = load(OBJECT, new Dynamic(false, "x", OBJECT, own("value")));
        System.out.println(run(nothing) + " " + run(nothing) + " after " + calls + " call");
        show(load("J", new Dynamic(false, "x", "J", own("value"), -7)));
        show(load("I", new Dynamic(false, "x", "I", own("value"), 1 << 20)));
        show(load(OBJECT, new Dynamic(false, "x", STRING, own("value"), 1)));
        Dynamic cycle = new Dynamic(false, "x", OBJECT, own("value"), new Object[1]);
        cycle.arguments[0] = cycle;
        show(load(OBJECT, cycle));

        show(load(OBJECT, methodType(void.class, int[].class, String.class)));
        show(load(OBJECT, new Handle(GET_STATIC, "DynamicLinkage", "calls", "I")));
        show(load(OBJECT, new Handle(CONSTRUCTOR, "java/lang/Object", "<init>", "()V")));
        show(load(OBJECT, new Handle(VIRTUAL, "java/lang/invoke/MethodHandle", "invokeExact", "(I)J")));
        show(load(OBJECT, new Handle(GET_STATIC, "DynamicLinkage", "absent", "I")));
        show(load(OBJECT, new Handle(VIRTUAL, "DynamicLinkage", "shout", own("shout").descriptor)));
        show(load(OBJECT, new Handle(STATIC, "Absent", "x", "()V")));
        show(load(OBJECT, own("secret")));
    }

    @SuppressWarnings("unchecked")
    static void showLambda(String descriptor, String bootstrap, Object... arguments) throws Exception {
        Object result = run(site("apply", descriptor, bootstrap(LambdaMetafactory.class, bootstrap), arguments));
        System.out.println(result instanceof Function ? ((Function<Object, ?>) result).apply("java.lang.Math") : result);
    }

    static void lambdas() throws Exception {
        String function = "()Ljava/util/function/Function;";
        MethodType erased = methodType(Object.class, Object.class), texts = methodType(String.class, String.class);
        showLambda(function, "metafactory", erased, own("shout"), texts);
        showLambda(function, "metafactory", erased, new Handle(STATIC, "java/lang/Class", "forName",
                "(" + STRING + ")Ljava/lang/Class;"), methodType(Class.class, String.class));
        showLambda(function, "metafactory", erased, own("secret"), texts);
        showLambda(function, "metafactory", erased, own("shout"), erased);
        showLambda(function, "metafactory", erased, own("shout"), methodType(void.class, String.class));
        showLambda(function, "metafactory", methodType(Object.class), own("shout"), texts);
        showLambda(function, "metafactory", erased, new Handle(GET_STATIC, "DynamicLinkage", "calls", "I"), texts);
        showLambda(function, "metafactory", erased, "no handle", texts);
        showLambda("()" + STRING, "metafactory", erased, own("shout"), texts);
        showLambda(function, "altMetafactory", erased, own("shout"), texts, 6, 2, Function.class, Cloneable.class, 1, texts);
        showLambda(function, "altMetafactory", erased, own("shout"), texts, 2, 1, String.class);
        showLambda(function, "altMetafactory", erased, own("shout"), texts, 2, -1);
        showLambda(function, "altMetafactory", erased, own("shout"), texts, 4, 2, texts);
        showLambda(function, "altMetafactory", erased, own("shout"), texts, 0, 0);
    }

    // Older releases of javac leave the calls of toString to the call site.
    record Noisy(String text) {
        @Override public String toString() {
            System.out.println("toString gives " + text);
            return text;
        }
    }

    static void concatenations() throws Exception {
        Handle concat = bootstrap(StringConcatFactory.class, "makeConcatWithConstants");
        String type = "(" + OBJECT + ")" + STRING;
        show(site("x", type, concat, "\2<\1>\2", "\1", "end"), 1);
        show(site("x", type, concat, "\1 \2 \2", 5, Map.class), 1);
        show(site("x", "(" + OBJECT.repeat(4) + ")" + STRING, concat, "\1 \1 \1 \1"),
                new Noisy("a"), new Noisy(null), null, new Noisy("b"));
        show(site("x", "()" + STRING, concat, "only text"));
        show(site("x", "(" + OBJECT + ")" + OBJECT, concat, "\1!"), 1);
        show(site("x", type, concat, "\1\1"), 1);
        show(site("x", type, concat, "\1\2"), 1);
        show(site("x", "(" + OBJECT + ")I", concat, "\1"), 1);
        show(site("x", "(" + OBJECT + OBJECT + ")" + STRING, bootstrap(StringConcatFactory.class, "makeConcat")), 1, null);
    }
}
