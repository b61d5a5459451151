// finds: none
// memory: jmm
// The lock orders plain accesses through its volatile state.

import java.util.concurrent.locks.ReentrantLock;

public class ReentrantLockCounts {
    static final ReentrantLock lock = new ReentrantLock();
    static int count;

    static void increment() {
        lock.lock();
        try {
            count++;
        } finally {
            lock.unlock();
        }
    }

    public static void main(String[] args) throws Exception {
        Thread t1 = new Thread(ReentrantLockCounts::increment);
        Thread t2 = new Thread(ReentrantLockCounts::increment);
        t1.start();
        t2.start();
        t1.join();
        t2.join();
        assert count == 2;
    }
}
