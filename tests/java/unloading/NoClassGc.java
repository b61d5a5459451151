// With this flag, neither a dropped loader's classes nor a hidden class is unloaded.
// flags: -Xnoclassgc
// engines: mixed
import java.lang.invoke.MethodHandles;
import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;

public class NoClassGc {
    static class Dropped {}

    public static void main(String[] args) throws Exception {
        String name = "NoClassGc$Dropped";
        byte[] bytes = Isolating.bytesOf(name);
        var loaded = new WeakReference<>(new Isolating(name).define(name, bytes));
        var hidden = new WeakReference<>(MethodHandles.lookup().defineHiddenClass(bytes, false).lookupClass());
        System.gc();
        System.out.println((loaded.get() != null) + " " + (hidden.get() != null));
        System.out.println(ManagementFactory.getClassLoadingMXBean().getUnloadedClassCount());
    }
}
