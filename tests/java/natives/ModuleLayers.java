// Checks that the VM enforces readability and exports between modules that a program defines, and names them in errors.
import java.io.InputStream;
import java.lang.module.*;
import java.util.*;
import java.util.concurrent.Callable;

public class ModuleLayers {
    public static class User implements Callable<Object> {
        public Object call() { return Target.VALUE; }
    }

    public static class Target {
        public static final Object VALUE = new Target();
    }

    // Defines the two classes above, each moved to a package of its own by a name of the same length.
    static class Loader extends ClassLoader {
        Loader() { super("layer", null); }

        @Override protected Class<?> findClass(String name) throws ClassNotFoundException {
            try (InputStream in = ModuleLayers.class.getResourceAsStream("ModuleLayers$" + name.substring(name.indexOf('.') + 1) + ".class")) {
                byte[] bytes = new String(in.readAllBytes(), "ISO-8859-1").replace("ModuleLayers$User", "usersPackage/User")
                    .replace("ModuleLayers$Target", "otherPackage/Target").getBytes("ISO-8859-1");
                return defineClass(name, bytes, 0, bytes.length);
            } catch (java.io.IOException e) {
                throw new ClassNotFoundException(name, e);
            }
        }
    }

    static ModuleLayer.Controller define(Loader loader, ModuleDescriptor... descriptors) {
        Map<String, ModuleReference> references = new HashMap<>();
        for (ModuleDescriptor descriptor : descriptors) {
            references.put(descriptor.name(), new ModuleReference(descriptor, null) {
                @Override public ModuleReader open() { throw new UnsupportedOperationException(); }
            });
        }
        ModuleFinder finder = new ModuleFinder() {
            public Optional<ModuleReference> find(String name) { return Optional.ofNullable(references.get(name)); }

            public Set<ModuleReference> findAll() { return new HashSet<>(references.values()); }
        };
        Configuration configuration = ModuleLayer.boot().configuration().resolve(finder, ModuleFinder.of(), references.keySet());
        return ModuleLayer.defineModules(configuration, List.of(ModuleLayer.boot()), name -> loader);
    }

    static ModuleDescriptor module(String name, String packageName) {
        return ModuleDescriptor.newModule(name).version("1.2").packages(Set.of(packageName)).build();
    }

    static void attempt(String what, Callable<?> action) {
        try {
            System.out.println(what + ": " + action.call());
        } catch (Throwable e) {
            System.out.println(what + ": " + e.toString().replaceAll("@\\p{XDigit}{3,}", "@id"));
        }
    }

    public static void main(String[] args) throws Exception {
        for (int grants = 0; grants < 4; grants++) {
            Loader loader = new Loader();
            ModuleLayer.Controller controller = define(loader, module("user", "usersPackage"), module("target", "otherPackage"));
            Module user = controller.layer().findModule("user").get(), target = controller.layer().findModule("target").get();
            controller.addExports(user, "usersPackage", ModuleLayers.class.getModule());
            if ((grants & 1) != 0) controller.addReads(user, target);
            if ((grants & 2) != 0) controller.addExports(target, "otherPackage", user);
            Callable<?> instance = (Callable<?>) loader.loadClass("usersPackage.User").getConstructor().newInstance();
            attempt("grants " + grants, () -> instance.call().getClass().getModule());
            attempt("cast", () -> (String) (Object) instance);
            attempt("same name", () -> define(loader, module("user", "fresh")));
            attempt("same package", () -> define(loader, module("fresh", "otherPackage")));
        }
        Loader loader = new Loader();
        loader.loadClass("otherPackage.Target");
        attempt("package in use", () -> define(loader, module("late", "otherPackage")));
        attempt("reserved package", () -> define(loader, module("reserved", "java.extra")));
    }
}
