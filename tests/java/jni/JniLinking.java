// How native methods find their functions: by name, by registration, and only in their own class loader's libraries.
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Function;

public class JniLinking {
    public static class Plugin implements Function<String, Object> {
        static native int registered();
        static native Class<?> ownClass();
        static int notNative() { return 0; }

        @Override public Object apply(String library) {
            if (library != null) System.load(library);
            return registered() + " " + (ownClass() == Plugin.class);
        }
    }

    static native int under_score();
    static native int 中文();
    static native int overloaded();
    static native int overloaded(int a, long b);
    static native int overloaded(String[][] table);
    static native void missing(int a, String[] b);
    static native int register(Class<?> holder, String name);
    static native int unregister(Class<?> holder);
    static native Class<?> define(ClassLoader loader, byte[] bytes);
    static native Class<?> superclass(Class<?> type);
    static native Module module(Class<?> type);
    static native boolean isAssignable(Class<?> from, Class<?> to);
    static native boolean isInstance(Object object, Class<?> type);
    static native Object sameMethod(Class<?> holder, Object method);
    static native Object sameField(Class<?> holder, Object field);

    static Path folder;

    static void show(Callable<Object> action) {
        try {
            System.out.println(action.call());
        } catch (Throwable thrown) {
            System.out.println(thrown.toString().replace(folder.toString(), "FOLDER").replaceAll("(path|LinkageError): .*", "$1"));
        }
    }

    @SuppressWarnings("unchecked")
    static Object inNewLoader(Path library) throws Exception {
        URL classes = JniLinking.class.getProtectionDomain().getCodeSource().getLocation();
        Class<?> type = new URLClassLoader(new URL[] {classes}, null).loadClass(Plugin.class.getName());
        return ((Function<String, Object>) type.getConstructor().newInstance())
                .apply(library == null ? null : library.toString());
    }

    public static void main(String[] args) throws Exception {
        folder = Files.createTempDirectory("jni").toRealPath();
        Path library = Path.of(System.getenv("LD_LIBRARY_PATH").split(":")[0], "libjni_linking.so");
        Path own = Files.copy(library, folder.resolve("own.so"));
        Path copy = Files.copy(library, folder.resolve("copy.so"));

        show(() -> under_score());
        show(() -> { System.loadLibrary("absent"); return null; });
        show(() -> { System.load(folder + "/absent.so"); return null; });
        System.load(own.toString());
        System.load(own.toString());
        show(() -> List.of(under_score(), 中文(), overloaded(), overloaded(1, 2), overloaded(null)));
        show(() -> { missing(1, null); return null; });

        show(() -> new Plugin().apply(null));
        show(() -> register(Plugin.class, "registered") + " " + Plugin.registered());
        show(() -> unregister(Plugin.class) + " " + Plugin.registered());
        show(() -> register(Plugin.class, "notNative"));
        show(() -> register(Plugin.class, "absent"));

        show(() -> inNewLoader(null));
        show(() -> inNewLoader(own));
        show(() -> inNewLoader(copy));

        byte[] bytes = JniLinking.class.getResourceAsStream("JniLinking$Plugin.class").readAllBytes();
        ClassLoader loader = new ClassLoader(null) {};
        show(() -> define(loader, bytes).getClassLoader() == loader);
        show(() -> define(loader, bytes) == null);
        for (Class<?> type : List.of(Integer.class, Object.class, List.class, int[].class, int.class)) {
            show(() -> superclass(type) + " " + module(type) + " " + isAssignable(type, Object.class) + " "
                    + isInstance(1, type) + " " + isInstance(null, type));
        }
        show(() -> sameMethod(String.class, String.class.getMethod("length")));
        show(() -> sameMethod(String.class, String.class.getConstructor()));
        show(() -> sameField(String.class, String.class.getDeclaredField("hash")));
        for (Path path : List.of(own, copy, folder)) Files.delete(path);
    }
}
