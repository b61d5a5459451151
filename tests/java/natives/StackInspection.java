// Checks what Java code can learn from its own stack: traces, StackWalker, callers and access control contexts.
import java.lang.StackWalker.Option;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.security.*;
import java.util.*;
import java.util.function.Function;

@SuppressWarnings("removal")
public class StackInspection {
    interface Action { Object run() throws Throwable; }

    static void show(String what, Action action) {
        try {
            Object result = action.run();
            System.out.println(what + " = " + Arrays.deepToString(new Object[] {result}));
        } catch (Throwable e) {
            System.out.println(what + " throws " + e + (e.getCause() == null ? "" : " from " + e.getCause()));
        }
    }

    static class Refilled extends RuntimeException {
        @Override public Throwable fillInStackTrace() { return super.fillInStackTrace(); }
    }

    static class Context extends SecurityManager {
        Class<?>[] classes() { return getClassContext(); }
    }

    static class Callee {
        static Class<?> caller() { return StackWalker.getInstance(Option.RETAIN_CLASS_REFERENCE).getCallerClass(); }
    }

    static Object below(int depth, Action action) throws Throwable { return depth == 0 ? action.run() : below(depth - 1, action); }

    static List<String> walk(StackWalker walker) {
        return walker.walk(frames -> frames.map(f -> f + f.getDescriptor() + f.getByteCodeIndex()).toList());
    }

    static Object allowed() {
        AccessController.checkPermission(new RuntimePermission("example"));
        return "allowed";
    }

    public static void main(String[] args) throws Throwable {
        show("own frames", () -> new Refilled().getStackTrace());
        show("depth limit", () -> below(1500, () -> new Error().getStackTrace().length));
        show("batches", () -> below(300, () -> walk(StackWalker.getInstance()).size()));
        show("frames", () -> walk(StackWalker.getInstance()));
        show("reflection", () -> StackInspection.class.getDeclaredMethod("walk", StackWalker.class)
            .invoke(null, StackWalker.getInstance(Option.SHOW_REFLECT_FRAMES)));
        show("hidden", () -> StackWalker.getInstance(Set.of(Option.SHOW_HIDDEN_FRAMES, Option.RETAIN_CLASS_REFERENCE))
            .walk(frames -> frames.map(f -> f.getDeclaringClass().isHidden()).toList()));
        show("closed walk", () -> StackWalker.getInstance().walk(frames -> frames).count());
        show("caller", Callee::caller);
        show("caller by reflection", () -> Callee.class.getDeclaredMethod("caller").invoke(null));
        show("caller by handle", () -> MethodHandles.lookup().findStatic(Callee.class, "caller", MethodType.methodType(Class.class)).invoke());
        show("sensitive handle", () -> MethodHandles.lookup()
            .findStatic(Class.class, "forName", MethodType.methodType(Class.class, String.class)).invoke("StackInspection"));
        System.out.println(Arrays.toString(new Context().classes()));
        Function<String, Integer> length = String::length;
        show("null in a hidden frame", () -> length.apply(null));
        try {
            java.sql.Date.valueOf("x");
        } catch (IllegalArgumentException e) {
            for (StackTraceElement element : e.getStackTrace()) {
                System.out.println(element + " " + element.getClassLoaderName() + " " + element.getModuleName() + " " + element.getModuleVersion());
            }
        }

        show("program", StackInspection::allowed);
        show("privileged program", () -> AccessController.doPrivileged((PrivilegedAction<Object>) StackInspection::allowed));
        ProtectionDomain extra = new ProtectionDomain(null, null);
        AccessControlContext outer = new AccessControlContext(new ProtectionDomain[] {extra});
        show("context is kept", () -> AccessController.doPrivileged((PrivilegedAction<Object>) () -> {
            System.gc();
            ProtectionDomain own = StackInspection.class.getProtectionDomain();
            return AccessController.getContext().equals(new AccessControlContext(new ProtectionDomain[] {own, extra}));
        }, outer));
    }
}
