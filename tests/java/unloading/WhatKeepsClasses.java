// Each kind of reference keeps a class loaded for as long as it exists, and no longer (JLS 12.7).
// also: --gc-stress
// also: --memory=jmm
// also: --trace=locks --trace=compiler --trace-file=/dev/null
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.invoke.VarHandle;
import java.lang.ref.WeakReference;
import java.lang.reflect.Array;
import java.lang.reflect.Proxy;
import java.util.concurrent.Callable;
import java.util.function.IntSupplier;

public class WhatKeepsClasses {
    static final String PLUGIN = "WhatKeepsClasses$Plugin";
    static WeakReference<Object> watched;
    static Object held;

    public static class Plugin implements Callable<Object> {
        static final VarHandle COUNT;
        static int count = 40;

        public record Pair(Object left, long right) {}

        static class Broken {
            static int value = 1 / (count - count);
        }

        static {
            try {
                COUNT = MethodHandles.lookup().findStaticVarHandle(Plugin.class, "count", int.class);
            } catch (ReflectiveOperationException e) {
                throw new AssertionError(e);
            }
        }

        public static int next() { return (int) COUNT.getAndAdd(1); }
        public static Throwable error() { return new Error(); }

        public static String collectInside() {
            System.gc();
            return "still here: " + count;
        }

        // It links one of each kind of site, and fails to initialise a class.
        @Override
        public Object call() {
            IntSupplier supplier = Plugin::next;
            try {
                count += Broken.value;
            } catch (ExceptionInInitializerError e) {
                count++;
            }
            return new Pair("a" + this.getClass() + 1.5, supplier.getAsInt()).toString();
        }
    }

    public static class Small implements IntSupplier {
        static int count = 6;

        @Override
        public int getAsInt() {
            String text = "n" + count++;
            System.gc();
            return text.length() + count;
        }
    }

    interface Maker { Object make(Class<?> type) throws Throwable; }
    interface User { Object use(Object kept) throws Throwable; }

    static void holdLoaded(Maker maker) throws Throwable {
        ClassLoader loader = new Isolating(PLUGIN);
        watched = new WeakReference<>(loader);
        held = maker.make(loader.loadClass(PLUGIN));
    }

    static void holdHidden(Maker maker) throws Throwable {
        Class<?> type = MethodHandles.lookup().defineHiddenClass(Isolating.bytesOf("WhatKeepsClasses$Small"), true).lookupClass();
        watched = new WeakReference<>(type);
        held = maker.make(type);
    }

    static void report(String what, User user) throws Throwable {
        System.gc();
        System.out.print(what + ": kept " + (watched.get() != null) + ", gives " + user.use(held));
        held = null;
        System.gc();
        System.out.println(", then unloaded " + (watched.get() == null));
    }

    public static void main(String[] args) throws Throwable {
        holdLoaded(type -> type.getConstructor().newInstance());
        report("instance", kept -> ((Callable<?>) kept).call());
        holdLoaded(type -> type);
        report("class", kept -> ((Class<?>) kept).getMethod("collectInside").invoke(null));
        holdLoaded(type -> Array.newInstance(type, 0, 0));
        report("array", kept -> kept.getClass().getName());
        holdLoaded(type -> type.getMethod("error").invoke(null));
        report("stack trace", kept -> ((Throwable) kept).getStackTrace()[0].getMethodName());
        holdLoaded(type -> MethodHandles.publicLookup().findStatic(type, "next", MethodType.methodType(int.class)));
        report("method handle", kept -> (int) ((MethodHandle) kept).invokeExact());
        holdLoaded(type -> Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {IntSupplier.class}, (p, m, a) -> 7));
        report("proxy", kept -> ((IntSupplier) kept).getAsInt());
        holdLoaded(type -> {
            type.getMethod("next").invoke(null);
            return type.getClassLoader();
        });
        report("loader", kept -> ((ClassLoader) kept).loadClass(PLUGIN).getMethod("next").invoke(null));
        holdLoaded(type -> {
            WeakReference<Class<?>> weak = new WeakReference<>(type);
            ClassLoader initiating = new ClassLoader() {
                @Override
                protected Class<?> loadClass(String name, boolean resolve) { return weak.get(); }
            };
            Class.forName(PLUGIN, false, initiating);
            return initiating;
        });
        report("initiating loader", kept -> Class.forName(PLUGIN, true, (ClassLoader) kept).getName());
        holdHidden(type -> type.getConstructor().newInstance());
        report("hidden class", kept -> ((IntSupplier) kept).getAsInt());
    }
}
