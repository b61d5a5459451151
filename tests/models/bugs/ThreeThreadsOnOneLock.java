// finds: none
// memory: jmm
// Three threads take a ReentrantLock, and a latch tells the main thread that all are done.

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.ReentrantLock;

public class ThreeThreadsOnOneLock {
    static final ReentrantLock lock = new ReentrantLock();
    static final CountDownLatch done = new CountDownLatch(3);
    static int count;

    public static void main(String[] args) throws Exception {
        for (int i = 0; i < 3; i++) {
            new Thread(() -> {
                lock.lock();
                count++;
                lock.unlock();
                done.countDown();
            }).start();
        }
        done.await();
        assert count == 3;
    }
}
