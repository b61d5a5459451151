// finds: deadlock
// memory: sc
// Two explicit locks, taken in opposite orders.

import java.util.concurrent.locks.ReentrantLock;

public class ReentrantLockOrder {
    static final ReentrantLock a = new ReentrantLock();
    static final ReentrantLock b = new ReentrantLock();

    static void both(ReentrantLock first, ReentrantLock second) {
        first.lock();
        second.lock();
        second.unlock();
        first.unlock();
    }

    public static void main(String[] args) throws Exception {
        Thread t1 = new Thread(() -> both(a, b));
        Thread t2 = new Thread(() -> both(b, a));
        t1.start();
        t2.start();
        t1.join();
        t2.join();
    }
}
