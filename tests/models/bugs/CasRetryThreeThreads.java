// finds: none
// memory: jmm
// A retry loop ends, since each failure is another thread's success.

import java.util.concurrent.atomic.AtomicInteger;

public class CasRetryThreeThreads {
    static final AtomicInteger count = new AtomicInteger();

    static void increment() {
        int seen;
        do {
            seen = count.get();
        } while (!count.compareAndSet(seen, seen + 1));
    }

    public static void main(String[] args) throws Exception {
        Thread[] threads = new Thread[3];
        for (int i = 0; i < threads.length; i++) threads[i] = new Thread(CasRetryThreeThreads::increment);
        for (Thread thread : threads) thread.start();
        for (Thread thread : threads) thread.join();
        assert count.get() == 3;
    }
}
