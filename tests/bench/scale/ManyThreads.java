// Prints the milliseconds to start 2,000 threads, collect while all are alive, and join them.
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;

public class ManyThreads {
    public static void main(String[] args) throws InterruptedException {
        long start = System.nanoTime();
        Thread[] threads = new Thread[2000];
        CountDownLatch alive = new CountDownLatch(threads.length);
        Semaphore mayEnd = new Semaphore(0);
        for (int i = 0; i < threads.length; i++) {
            threads[i] = new Thread(() -> {
                alive.countDown();
                mayEnd.acquireUninterruptibly();
            });
            threads[i].start();
        }
        alive.await();
        System.gc();
        mayEnd.release(threads.length);
        for (Thread thread : threads) thread.join();
        System.out.println((System.nanoTime() - start) / 1e6);
    }
}
