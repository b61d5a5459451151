// sc: interrupted | notified
// tso: interrupted | notified
// jmm: interrupted | notified
// Whichever comes first decides how the wait ends.

public class InterruptAgainstNotify {
    static final Object lock = new Object();
    static boolean ready;
    static String how = "notified";

    public static void main(String[] args) throws Exception {
        Thread waiter = new Thread(() -> {
            synchronized (lock) {
                try {
                    while (!ready) lock.wait();
                } catch (InterruptedException e) {
                    how = "interrupted";
                }
            }
        });
        waiter.start();
        new Thread(waiter::interrupt).start();
        synchronized (lock) {
            ready = true;
            lock.notify();
        }
        waiter.join();
        System.out.println(how);
    }
}
