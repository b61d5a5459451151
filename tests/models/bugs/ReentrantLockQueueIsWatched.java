// finds: none
// memory: jmm
// A search holds back a `lock` that would wait, unless the program can tell.

import java.util.concurrent.locks.ReentrantLock;

public class ReentrantLockQueueIsWatched {
    public static void main(String[] args) {
        ReentrantLock lock = new ReentrantLock();
        lock.lock();
        new Thread(() -> { lock.lock(); lock.unlock(); }).start();
        while (!lock.hasQueuedThreads()) Thread.onSpinWait();
        lock.unlock();
    }
}
