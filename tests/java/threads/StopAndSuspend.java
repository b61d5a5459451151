// Thread.stop reaches a thread wherever it is, and Thread.suspend holds one still until it is resumed.
// jdks: 17
import java.util.concurrent.locks.LockSupport;

@SuppressWarnings({"deprecation", "removal"})
public class StopAndSuspend {
    interface Activity { void run() throws InterruptedException; }

    static final Object LOCK = new Object();
    static volatile boolean begun, finished;
    static volatile long count;

    static void stop(String what, Thread.State state, Activity activity) throws InterruptedException {
        begun = false;
        Thread victim = new Thread(() -> {
            try {
                activity.run();
            } catch (ThreadDeath | InterruptedException e) {
                System.out.println(what + ": " + e + ", holds the lock " + Thread.holdsLock(LOCK));
            }
        });
        victim.start();
        while (!begun || victim.getState() != state) Thread.sleep(1);
        victim.stop();
        victim.join();
    }

    public static void main(String[] args) throws InterruptedException {
        stop("loop", Thread.State.RUNNABLE, () -> { begun = true; while (true) { } });
        stop("locked loop", Thread.State.RUNNABLE, () -> { synchronized (LOCK) { begun = true; while (true) { } } });
        stop("sleep", Thread.State.TIMED_WAITING, () -> { begun = true; Thread.sleep(Long.MAX_VALUE); });
        stop("wait", Thread.State.WAITING, () -> { synchronized (LOCK) { begun = true; while (true) LOCK.wait(); } });
        stop("park", Thread.State.WAITING, () -> { begun = true; while (true) LockSupport.park(); });

        try {
            Thread.currentThread().stop();
        } catch (ThreadDeath e) {
            System.out.println("self: " + e + ", interrupted " + Thread.interrupted());
        }

        Thread stillborn = new Thread(() -> System.out.println("must not run"));
        stillborn.stop();
        stillborn.start();
        stillborn.join();
        System.out.println("stillborn: " + stillborn.getState());

        Thread counter = new Thread(() -> { while (!finished) count++; });
        counter.start();
        while (count == 0) Thread.sleep(1);
        counter.suspend();
        long frozen = count;
        System.gc();
        Thread.sleep(30);
        System.out.println("suspended: " + (count == frozen));
        counter.resume();
        while (count == frozen) Thread.sleep(1);
        finished = true;
        counter.join();
        System.out.println("resumed");
    }
}
