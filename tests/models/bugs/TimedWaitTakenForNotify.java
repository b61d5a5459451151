// finds: exception
// memory: sc
// The wait may end by its timeout, before the result is there.

public class TimedWaitTakenForNotify {
    static final Object lock = new Object();
    static boolean done;

    public static void main(String[] args) throws InterruptedException {
        synchronized (lock) {
            new Thread(() -> {
                synchronized (lock) {
                    done = true;
                    lock.notify();
                }
            }).start();
            lock.wait(1000);
            assert done;
        }
    }
}
