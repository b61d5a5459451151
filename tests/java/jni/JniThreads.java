// JNI's references, monitors and attached threads.
// flags: -Xmx32m
public class JniThreads {
    static native boolean runOnNativeThread(Runnable task, boolean asDaemon);
    static native void lock(Object object);
    static native void unlock(Object object);
    synchronized native void runSynchronized(Runnable task);
    static synchronized native void runStaticSynchronized(Runnable task);
    static native long keep(Object object, boolean weakly);
    static native Object fetch(long kept);
    static native int drop(long kept);
    static native Object churn(int rounds);

    static int counter;
    static Thread visitor;

    static void references() {
        long strong = keep(new StringBuilder("strong"), false);
        long alias = keep(fetch(strong), true);
        long weak = keep(new StringBuilder("weak"), true);
        System.gc();
        System.out.println(churn(40) + " " + fetch(strong) + " " + fetch(alias) + " " + fetch(weak));
        System.out.println(drop(strong));
        System.gc();
        System.out.println(fetch(alias) + " " + drop(alias));
    }

    static void monitors() throws InterruptedException {
        JniThreads object = new JniThreads();
        object.runSynchronized(() -> System.out.println(Thread.holdsLock(object)));
        runStaticSynchronized(() -> System.out.println(Thread.holdsLock(JniThreads.class)));
        lock(object);
        synchronized (object) { lock(object); }
        unlock(object);
        object.wait(1);
        System.out.println(Thread.holdsLock(object));
        unlock(object);
        System.out.println(Thread.holdsLock(object));

        Object shared = new Object();
        Thread other = new Thread(() -> {
            for (int i = 0; i < 5000; i++) synchronized (shared) { counter++; }
        });
        other.start();
        for (int i = 0; i < 5000; i++) {
            lock(shared);
            counter++;
            unlock(shared);
        }
        other.join();
        System.out.println(counter);
    }

    static void attachedThreads() {
        Runnable task = () -> {
            visitor = Thread.currentThread();
            System.gc();
            System.out.println(visitor.toString().replaceAll("#\\d+,", "") + " " + visitor.isDaemon() + " " + visitor.getContextClassLoader());
        };
        for (boolean asDaemon : new boolean[] {false, true}) {
            System.out.println(runOnNativeThread(task, asDaemon) + " " + visitor.getState());
            synchronized (task) { System.out.println("released"); }
        }
        Thread.setDefaultUncaughtExceptionHandler((thread, thrown) -> System.out.println("uncaught " + thrown));
        runOnNativeThread(() -> { throw new IllegalStateException("left pending"); }, true);
    }

    public static void main(String[] args) throws InterruptedException {
        System.loadLibrary("jni_threads");
        references();
        monitors();
        attachedThreads();
    }
}
