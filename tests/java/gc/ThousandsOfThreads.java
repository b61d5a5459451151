// flags: -Xmx24m
// 2,000 threads live at once in a small heap. Each holds an object and a lock in its frames across young and full
// collections.
import java.util.concurrent.*;
import java.util.concurrent.atomic.AtomicLong;

public class ThousandsOfThreads {
    static Object sink;

    public static void main(String[] args) throws InterruptedException {
        Thread[] threads = new Thread[2000];
        CountDownLatch alive = new CountDownLatch(threads.length);
        AtomicLong sum = new AtomicLong();
        for (int i = 0; i < threads.length; i++) {
            int id = i;
            threads[i] = new Thread(() -> {
                int[] own = {id};
                synchronized (own) {
                    alive.countDown();
                    try {
                        Thread.sleep(Long.MAX_VALUE);
                    } catch (InterruptedException expected) {
                        if (Thread.holdsLock(own)) sum.addAndGet(own[0]);
                    }
                }
            });
            threads[i].start();
        }
        alive.await();
        for (int i = 0; i < 10_000; i++) sink = new byte[4096];
        System.gc();
        for (Thread thread : threads) thread.interrupt();
        for (Thread thread : threads) thread.join();
        System.out.println(sum);
    }
}
