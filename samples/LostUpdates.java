// Volatile makes a write visible. It does not make `count++` atomic.
//
//     jmmvm samples/LostUpdates.java
//
// 20 threads add 1 to a counter 10,000 times each. `count++` is a read and then a write, and another thread's write
// between the two is lost. A lock keeps other threads out; AtomicInteger does both in one instruction, `lock xadd`.
// A loss needs threads that overlap, which a busy machine may not grant, so the volatile gets several tries.
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;

public class LostUpdates {
    static final int THREADS = 20, INCREMENTS = 10_000;

    static volatile int volatileCount;
    static int lockedCount;
    static final Object lock = new Object();
    static final AtomicInteger atomicCount = new AtomicInteger();

    static void inEveryThread(Runnable increment) throws InterruptedException {
        CountDownLatch started = new CountDownLatch(THREADS);
        Thread[] threads = new Thread[THREADS];
        for (int i = 0; i < THREADS; i++) {
            threads[i] = new Thread(() -> {
                // Without a common start, each thread might be done before the next begins.
                started.countDown();
                while (started.getCount() > 0) Thread.yield();
                for (int n = 0; n < INCREMENTS; n++) increment.run();
            });
            threads[i].start();
        }
        for (Thread thread : threads) thread.join();
    }

    static void report(String name, int count) {
        System.out.println(name + count + " of " + THREADS * INCREMENTS + ", lost " + (THREADS * INCREMENTS - count));
    }

    public static void main(String[] args) throws InterruptedException {
        long deadline = System.nanoTime() + 3_000_000_000L;
        do {
            volatileCount = 0;
            inEveryThread(() -> volatileCount++);
        } while (volatileCount == THREADS * INCREMENTS && System.nanoTime() < deadline);
        report("volatile:      ", volatileCount);

        inEveryThread(() -> {
            synchronized (lock) {
                lockedCount++;
            }
        });
        report("synchronized:  ", lockedCount);

        inEveryThread(atomicCount::incrementAndGet);
        report("AtomicInteger: ", atomicCount.get());
    }
}
