// Endless recursion ends in StackOverflowError whatever it runs through, and leaves the VM and its locks in order.
// flags: -Xss256k
import java.lang.invoke.*;
import java.lang.reflect.*;
import java.security.*;
import java.util.*;
import java.util.function.IntUnaryOperator;

@SuppressWarnings("removal")
public class OverflowEverywhere {
    interface Recursion { void run() throws Throwable; }

    record Box(List<Object> content) {}

    static final Object LOCK = new Object();
    static Method method;
    static MethodHandle handle;
    static IntUnaryOperator lambda;

    static void reflect() throws Exception { method.invoke(null); }
    static void viaHandle() throws Throwable { handle.invokeExact(); }
    static synchronized void lockClass() { lockClass(); }
    static void lockOne() { synchronized (LOCK) { lockOne(); } }
    static void lockMany() { synchronized (new Object()) { synchronized (LOCK) { synchronized (new int[0]) { lockMany(); } } } }
    static void walk() { StackWalker.getInstance().walk(frames -> { walk(); return null; }); }
    static void privileged() { AccessController.doPrivileged((PrivilegedAction<?>) () -> { privileged(); return null; }); }
    static void callJni() { new java.io.File("/").exists(); callJni(); }
    static void wide(long a, long b, long c, long d, long e, long f, long g, long h) { wide(b, c, d, e, f, g, h, a); }

    static void throwAndCatch(int[] empty) {
        try {
            empty[0]++;
        } catch (ArrayIndexOutOfBoundsException e) {
            throwAndCatch(empty);
        }
    }

    static class Constructed {
        Constructed() throws Exception { Constructed.class.getDeclaredConstructor().newInstance(); }
    }

    static class Initialised {
        static int value = recurse();
        static int recurse() { return recurse() + 1; }
    }

    static class EndlessLoader extends ClassLoader {
        @Override public Class<?> loadClass(String name) throws ClassNotFoundException { return Class.forName(name + "x", false, this); }
    }

    static class Printed {
        @Override public String toString() { return "(" + this + ")"; }
    }

    static void overflow(String what, Recursion recursion) {
        try {
            recursion.run();
            System.out.println(what + " returned");
        } catch (Throwable thrown) {
            while (thrown instanceof InvocationTargetException) thrown = thrown.getCause();
            System.out.println(what + ": " + thrown.getClass() + ", locks held "
                + (Thread.holdsLock(LOCK) || Thread.holdsLock(OverflowEverywhere.class)));
        }
    }

    public static void main(String[] args) throws Exception {
        method = OverflowEverywhere.class.getDeclaredMethod("reflect");
        handle = MethodHandles.lookup().findStatic(OverflowEverywhere.class, "viaHandle", MethodType.methodType(void.class));
        lambda = x -> lambda.applyAsInt(x + 1);
        Box box = new Box(new ArrayList<>());
        box.content().add(box);
        // A class that first loads with the stack full may fail for good, on any VM.
        new InvocationTargetException(new ArrayIndexOutOfBoundsException());

        overflow("Method.invoke", OverflowEverywhere::reflect);
        overflow("Constructor.newInstance", Constructed::new);
        overflow("method handle", OverflowEverywhere::viaHandle);
        overflow("lambda", () -> lambda.applyAsInt(0));
        overflow("proxy", ((Runnable) Proxy.newProxyInstance(null, new Class<?>[] {Runnable.class}, (self, m, a) -> {
            ((Runnable) self).run();
            return null;
        }))::run);
        overflow("concatenation", new Printed()::toString);
        overflow("record hashCode", box::hashCode);
        overflow("record toString", box::toString);
        overflow("synchronized method", OverflowEverywhere::lockClass);
        overflow("biased lock", OverflowEverywhere::lockOne);
        overflow("three locks a frame", OverflowEverywhere::lockMany);
        overflow("inflated lock", () -> { synchronized (LOCK) { LOCK.wait(1); lockOne(); } });
        overflow("stack walk", OverflowEverywhere::walk);
        overflow("doPrivileged", OverflowEverywhere::privileged);
        overflow("JNI", OverflowEverywhere::callJni);
        overflow("wide frames", () -> wide(1, 2, 3, 4, 5, 6, 7, 8));
        overflow("handler", () -> throwAndCatch(new int[0]));
        overflow("class loader", () -> Class.forName("Missing", false, new EndlessLoader()));
        overflow("initialiser", () -> Initialised.value++);
        overflow("failed initialiser", () -> Initialised.value++);

        for (long size : new long[] {1, 100_000, 4 << 20}) {
            Thread thread = new Thread(null, () -> overflow("stack of " + size, OverflowEverywhere::lockOne), "sized", size);
            thread.start();
            thread.join();
        }
    }
}
