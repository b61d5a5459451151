// finds: stuck
// memory: jmm
// The writer never takes the lock.

public class SpinUnderUnrelatedLock {
    static final Object lock = new Object();
    static boolean stop;

    public static void main(String[] args) throws Exception {
        Thread worker = new Thread(() -> {
            while (!stop) {
                synchronized (lock) { }
            }
        });
        worker.start();
        stop = true;
        worker.join();
    }
}
