// finds: none
// memory: jmm
// Nobody notifies, but the timeout lets the waiter look again.

public class PollWithTimedWait {
    static final Object lock = new Object();
    static boolean stop;

    public static void main(String[] args) throws Exception {
        Thread worker = new Thread(() -> {
            synchronized (lock) {
                try {
                    while (!stop) lock.wait(10);
                } catch (InterruptedException e) {
                    throw new IllegalStateException(e);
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
