// finds: deadlock
// memory: sc
// Two threads wait for different things, and one notify may pick either.

public class NotifyWakesTheWrongWaiter {
    static final Object lock = new Object();
    static boolean firstMayGo;
    static boolean secondMayGo;

    static void await(boolean isFirst) {
        synchronized (lock) {
            try {
                while (!(isFirst ? firstMayGo : secondMayGo)) lock.wait();
            } catch (InterruptedException e) {
                throw new IllegalStateException(e);
            }
            secondMayGo = true;
            lock.notify();
        }
    }

    public static void main(String[] args) throws Exception {
        Thread first = new Thread(() -> await(true));
        Thread second = new Thread(() -> await(false));
        first.start();
        while (first.getState() != Thread.State.WAITING) Thread.yield();
        second.start();
        synchronized (lock) {
            firstMayGo = true;
            lock.notify();
        }
    }
}
