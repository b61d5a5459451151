// finds: none
// memory: jmm
// A lock made of a CAS loop excludes and orders like any other.

import java.util.concurrent.atomic.AtomicBoolean;

public class SpinLockCounter {
    static final AtomicBoolean held = new AtomicBoolean();
    static int count;

    static void increment() {
        while (!held.compareAndSet(false, true)) Thread.onSpinWait();
        count++;
        held.set(false);
    }

    public static void main(String[] args) throws Exception {
        Thread t1 = new Thread(SpinLockCounter::increment);
        Thread t2 = new Thread(SpinLockCounter::increment);
        t1.start();
        t2.start();
        t1.join();
        t2.join();
        assert count == 2;
    }
}
