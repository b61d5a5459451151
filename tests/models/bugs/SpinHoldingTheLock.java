// finds: stuck
// memory: sc
// The writer cannot get in to end the loop.

public class SpinHoldingTheLock {
    static final Object lock = new Object();
    static volatile boolean stop;

    public static void main(String[] args) throws Exception {
        Thread worker = new Thread(() -> {
            synchronized (lock) {
                while (!stop) { }
            }
        });
        worker.start();
        synchronized (lock) {
            stop = true;
        }
        worker.join();
    }
}
