// flags: --add-opens java.base/jdk.internal.misc=ALL-UNNAMED
// Checks every access mode and atomic update of the JDK's internal Unsafe, and its raw memory.
import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.*;

public class UnsafeOperations {
    interface Action { Object run() throws Throwable; }

    static void show(String what, Action action) {
        try {
            Object result = action.run();
            System.out.println(what + " = " + Arrays.deepToString(new Object[] {result}));
        } catch (Throwable e) {
            System.out.println(what + " throws " + e + (e.getCause() == null ? "" : " from " + e.getCause()));
        }
    }

    static Object unsafe;

    static Object call(String name, Object... arguments) throws Exception {
        for (Method method : unsafe.getClass().getMethods()) {
            if (method.getName().equals(name) && method.getParameterCount() == arguments.length) return method.invoke(unsafe, arguments);
        }
        throw new NoSuchMethodException(name);
    }

    static void exercise(String type, Object array, Object one, Object two) throws Exception {
        long at = ((Number) call("arrayBaseOffset", array.getClass())).longValue() + (int) call("arrayIndexScale", array.getClass());
        List<Object> seen = new ArrayList<>(List.of(at));
        for (String[] mode : new String[][] {{"", ""}, {"Opaque", "Opaque"}, {"Release", "Acquire"}, {"Volatile", "Volatile"}}) {
            for (Object value : List.of(one, two)) {
                call("put" + type + mode[0], array, at, value);
                seen.add(call("get" + type + mode[1], array, at));
            }
        }
        for (String mode : List.of("", "Acquire", "Release")) {
            seen.add(call("getAndSet" + type + mode, array, at, one));
            seen.add(call("compareAndExchange" + type + mode, array, at, two, two));
            seen.add(call("compareAndExchange" + type + mode, array, at, one, two));
            seen.add(call("weakCompareAndSet" + type + mode, array, at, one, one));
            seen.add(call("compareAndSet" + type, array, at, two, one));
            if (one instanceof Number) seen.add(call("getAndAdd" + type + mode, array, at, two));
        }
        System.out.println(type + seen + Arrays.deepToString(new Object[] {array}));
    }

    static class Lazy {
        static long value = 42;
        int field = 7;
    }

    public static void main(String[] args) throws Exception {
        unsafe = Class.forName("jdk.internal.misc.Unsafe").getMethod("getUnsafe").invoke(null);
        exercise("Boolean", new boolean[3], true, false);
        exercise("Byte", new byte[3], (byte) -1, (byte) -128);
        exercise("Short", new short[3], (short) -1, (short) 300);
        exercise("Char", new char[] {'-', '-', '-'}, 'a', 'b');
        exercise("Int", new int[3], Integer.MAX_VALUE, 2);
        exercise("Long", new long[3], 1L << 40, -1L);
        exercise("Float", new float[3], 1.5f, -0.0f);
        exercise("Double", new double[3], 2.5, 1e300);
        exercise("Reference", new Object[3], "one", "two");

        show("uninitialised", () -> call("shouldBeInitialized", Lazy.class));
        show("blank", () -> ((Lazy) call("allocateInstance", Lazy.class)).field);
        show("initialised", () -> call("shouldBeInitialized", Lazy.class));
        show("static", () -> call("getLong", call("staticFieldBase", Lazy.class.getDeclaredField("value")),
            call("staticFieldOffset", Lazy.class.getDeclaredField("value"))));
        show("offset", () -> call("objectFieldOffset", Lazy.class, "field"));
        show("not static", () -> call("staticFieldOffset", Lazy.class.getDeclaredField("field")));
        for (Class<?> type : List.of(Runnable.class, Number.class, int[].class, int.class, Class.class)) {
            show("allocate " + type, () -> call("allocateInstance", type));
        }
        show("throw", () -> call("throwException", new Exception("checked")));

        long memory = (long) call("reallocateMemory", call("allocateMemory", 8), 32);
        call("setMemory", memory, 32, (byte) 2);
        call("putLongUnaligned", null, memory + 3, 0x0102030405060708L);
        call("copySwapMemory", memory, memory + 4, 16, 4);
        byte[] bytes = new byte[32];
        call("copyMemory", null, memory, bytes, 16, 32);
        System.out.println(Arrays.toString(bytes) + call("getBoolean", null, memory) + call("getIntUnaligned", bytes, 21));
        call("freeMemory", memory);
        System.out.println(ByteBuffer.allocateDirect(8).order(ByteOrder.BIG_ENDIAN).asShortBuffer().put(new short[] {1, 2, 3, 4}).get(2));
    }
}
