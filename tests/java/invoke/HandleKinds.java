// Method handles to each kind of member, lookups that fail, call sites, and stack traces through handles.
import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.*;
import java.util.*;

public class HandleKinds {
    interface Action { Object run() throws Throwable; }
    interface Named {
        String name();
        default String greeting() { return "hello " + name(); }
    }
    abstract static class Base implements Named {
        static int count = 1;
        long size = 2;
        String describe() { return "base"; }
        abstract String pending();
        final String fixed() { return "final"; }
    }
    static class Derived extends Base {
        public String name() { return "derived"; }
        @Override String pending() { return "done"; }
        @Override String describe() { return "overridden"; }
        static MethodHandles.Lookup lookup() { return MethodHandles.lookup(); }
    }
    static class Lazy {
        static { System.out.println("Lazy initialised"); }
        static double mix(long a, float b, Object c, byte d) { return a + b + c.hashCode() + d; }
    }
    record Point(int x) {}

    static final MethodHandles.Lookup LOOKUP = MethodHandles.lookup();
    static final MethodType TEXT = methodType(String.class);

    static void show(Action action) {
        try {
            System.out.println(action.run());
        } catch (Throwable e) {
            System.out.println(e.toString().replaceAll("@\\p{XDigit}+", "") + (e.getCause() == null ? "" : " <- " + e.getCause()));
        }
    }

    static void fail() { throw new IllegalStateException(); }

    public static void main(String[] args) throws Throwable {
        members(new Derived());
        failures();
        callSites();
        try {
            MethodHandles.dropArguments(LOOKUP.findStatic(HandleKinds.class, "fail", methodType(void.class)), 0, int.class)
                    .invoke((short) 1);
        } catch (IllegalStateException e) {
            System.out.println(Arrays.toString(e.getStackTrace()));
        }
        try {
            LOOKUP.findVirtual(Named.class, "name", TEXT).invoke((Named) null);
        } catch (NullPointerException e) {
            System.out.println(e.getClass() + Arrays.toString(e.getStackTrace()));
        }
    }

    static void members(Derived derived) throws Throwable {
        for (MethodHandle handle : List.of(LOOKUP.findVirtual(Base.class, "describe", TEXT),
                LOOKUP.findVirtual(Base.class, "fixed", TEXT), LOOKUP.findVirtual(Base.class, "name", TEXT),
                LOOKUP.findVirtual(Base.class, "greeting", TEXT), LOOKUP.findVirtual(Named.class, "greeting", TEXT),
                LOOKUP.unreflect(Named.class.getMethod("name")), LOOKUP.findGetter(Derived.class, "size", long.class),
                Derived.lookup().findSpecial(Base.class, "describe", TEXT, Derived.class))) {
            System.out.println(Derived.lookup().revealDirect(handle) + " gives " + handle.invoke(derived));
        }
        show(() -> LOOKUP.findVirtual(Named.class, "equals", methodType(boolean.class, Object.class)).invoke(derived, derived));
        show(() -> ((int[]) MethodHandles.publicLookup().findVirtual(int[].class, "clone", methodType(Object.class))
                .invoke(new int[] {4}))[0]);
        show(() -> LOOKUP.findConstructor(Point.class, methodType(void.class, int.class)).invoke(3));
        show(() -> LOOKUP.findStatic(Class.class, "forName", methodType(Class.class, String.class)).invoke("HandleKinds"));
        LOOKUP.findStaticSetter(Derived.class, "count", int.class).invokeExact(9);
        LOOKUP.unreflectSetter(Base.class.getDeclaredField("size")).invokeExact((Base) derived, 1L << 40);
        System.out.println(Base.count + " " + derived.size);

        MethodHandle mix = LOOKUP.findStatic(Lazy.class, "mix", methodType(double.class, long.class, float.class, Object.class, byte.class));
        System.out.println("found");
        show(() -> (double) mix.invokeExact(1L << 20, 0.5f, (Object) "a", (byte) -1));
        show(() -> MethodHandles.exactInvoker(mix.type()).invokeWithArguments(mix, 1, 2, "", (byte) 3));
        show(() -> (float) mix.invokeExact(1L, 0.5f, "a", (byte) 1));
        // The JDK gives a handle code of its own after 127 calls.
        double sum = 0;
        for (int i = 0; i < 200; i++) sum += (double) mix.invoke(i, i, i, (byte) i);
        System.out.println(sum);
    }

    static void failures() {
        show(() -> LOOKUP.findVirtual(Base.class, "absent", TEXT));
        show(() -> LOOKUP.findStatic(Base.class, "describe", TEXT));
        show(() -> LOOKUP.findVirtual(HandleKinds.class, "fail", methodType(void.class)));
        show(() -> LOOKUP.findConstructor(Point.class, methodType(void.class, long.class)));
        show(() -> LOOKUP.findGetter(Base.class, "size", int.class));
        show(() -> LOOKUP.findGetter(Base.class, "count", int.class));
        show(() -> LOOKUP.findGetter(int[].class, "length", int.class));
        show(() -> LOOKUP.findVirtual(int.class, "toString", TEXT));
        show(() -> LOOKUP.findVirtual(String.class, "isLatin1", methodType(boolean.class)));
        show(() -> LOOKUP.findSetter(Point.class, "x", int.class));
        show(() -> Derived.lookup().findSpecial(Base.class, "pending", TEXT, Derived.class));
        show(() -> LOOKUP.findConstructor(Base.class, methodType(void.class)).invoke());
        show(() -> MethodHandle.class.getMethod("invoke", Object[].class).invoke(MethodHandles.zero(int.class), (Object) null));
        show(() -> MethodHandle.class.getMethod("invokeExact", Object[].class).invoke(MethodHandles.zero(int.class), (Object) null));
    }

    static void callSites() throws Throwable {
        for (CallSite site : List.of(new MutableCallSite(TEXT), new VolatileCallSite(TEXT))) {
            MethodHandle invoker = site.dynamicInvoker();
            show(() -> (String) invoker.invokeExact());
            site.setTarget(MethodHandles.constant(String.class, "retargeted"));
            show(() -> (String) invoker.invokeExact());
        }
    }
}
