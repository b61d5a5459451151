// finds: none
// memory: jmm
// Both sides hold one lock.

public class SpinUnderSharedLock {
    static final Object lock = new Object();
    static boolean stop;

    public static void main(String[] args) throws Exception {
        Thread worker = new Thread(() -> {
            while (true) {
                synchronized (lock) {
                    if (stop) return;
                }
            }
        });
        worker.start();
        synchronized (lock) {
            stop = true;
        }
        worker.join();
    }
}
