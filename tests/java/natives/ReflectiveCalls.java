// Checks how Method.invoke and Constructor.newInstance convert arguments, dispatch and report faults, both before and
// after the JDK swaps in a generated accessor.
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Method;
import java.util.Arrays;

public class ReflectiveCalls {
    interface Action { Object run() throws Throwable; }

    static void show(String what, Action action) {
        try {
            Object result = action.run();
            System.out.println(what + " = " + Arrays.deepToString(new Object[] {result}));
        } catch (Throwable e) {
            System.out.println(what + " throws " + e + (e.getCause() == null ? "" : " from " + e.getCause()));
        }
    }

    interface Named {
        default String name() { return "default"; }
    }

    abstract static class Base implements Named {
        Base() {}

        private String secret() { return "base"; }

        abstract long sum(byte a, long b, double c, Object d);
    }

    static class Derived extends Base {
        Derived(int value) {
            if (value < 0) throw new ArithmeticException("negative");
        }

        String secret() { return "derived"; }

        @Override public String name() { return "overridden"; }

        @Override long sum(byte a, long b, double c, Object d) { return a + b + (long) c + d.hashCode(); }
    }

    static class Broken {
        static final int VALUE = Integer.parseInt("x");

        static void run() {}
    }

    static float widen(float value) { return value; }

    public static void main(String[] args) throws Exception {
        Derived derived = new Derived(0);
        Method sum = Base.class.getDeclaredMethod("sum", byte.class, long.class, double.class, Object.class);
        show("dispatch", () -> sum.invoke(derived, (byte) -1, 'a', 2L, 7));
        show("null receiver", () -> sum.invoke(null, (byte) 1, 1, 1, 1));
        show("wrong receiver", () -> sum.invoke("text", (byte) 1, 1, 1, 1));
        show("too few", () -> sum.invoke(derived));
        show("null array", () -> sum.invoke(derived, (Object[]) null));
        show("narrowing", () -> sum.invoke(derived, 1, 1, 1, 1));
        show("null primitive", () -> sum.invoke(derived, null, 1, 1, 1));
        show("private", () -> Base.class.getDeclaredMethod("secret").invoke(derived));
        show("interface", () -> Named.class.getMethod("name").invoke(derived));
        show("array receiver", () -> Object.class.getMethod("getClass").invoke(new int[0]));
        show("void", () -> Thread.class.getMethod("onSpinWait").invoke("ignored"));
        for (Object value : new Object[] {true, 'c', (short) -2, Long.MAX_VALUE, 1.0, "text"}) {
            show("float of " + value, () -> ReflectiveCalls.class.getDeclaredMethod("widen", float.class).invoke(null, value));
        }
        show("construct", () -> Derived.class.getDeclaredConstructor(int.class).newInstance('a').name());
        show("constructor throws", () -> Derived.class.getDeclaredConstructor(int.class).newInstance(-1));
        show("abstract", () -> Base.class.getDeclaredConstructor().newInstance());
        show("initialiser throws", () -> Broken.class.getDeclaredMethod("run").invoke(null));

        Method lookup = MethodHandles.class.getMethod("lookup");
        Method charAt = String.class.getMethod("charAt", int.class);
        for (int i = 0; i < 20; i++) {
            int index = i;
            show("caller", () -> lookup.invoke(null));
            show("charAt", () -> charAt.invoke("0123456789abcdefg", index));
            show("sum", () -> sum.invoke(derived, (byte) index, index, index, index));
        }
    }
}
