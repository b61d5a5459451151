// A library goes with its class loader, and JNI_OnUnload is called.
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;

public class JniUnloading {
    static final CountDownLatch UNLOADED = new CountDownLatch(1);

    public static class Plugin implements IntSupplier {
        static { System.loadLibrary("jni_unloading"); }

        @Override public native int getAsInt();
    }

    static class PluginLoader extends ClassLoader {
        Class<?> define(byte[] bytes) { return defineClass(null, bytes, 0, bytes.length); }
    }

    static void onLoad() { System.out.println("loaded"); }
    static void onUnload() { UNLOADED.countDown(); }

    static void usePlugin() throws Exception {
        byte[] bytes = JniUnloading.class.getResourceAsStream("JniUnloading$Plugin.class").readAllBytes();
        System.out.println(((IntSupplier) new PluginLoader().define(bytes).getConstructor().newInstance()).getAsInt());
    }

    public static void main(String[] args) throws Exception {
        usePlugin();
        do System.gc(); while (!UNLOADED.await(10, TimeUnit.MILLISECONDS));
        System.out.println("unloaded");
    }
}
