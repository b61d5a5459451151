// What one increment of a shared counter costs with synchronized, ReentrantLock and CAS, as contention grows.
//
//     jmmvm samples/LockComparison.java [increments]
//     jmmvm --stats=locks samples/LockComparison.java        # which paths synchronized took
//     jmmvm --stats=cache samples/LockComparison.java 2000   # all three are true sharing
//
// At low contention two threads do some work of their own between increments, and seldom meet; the first row is that
// work alone. At high contention eight threads do nothing else. A thread that loses a CAS tries again at once, and one
// that loses a lock may be parked, which costs more but leaves the line with the winner.
// With -Xint, ReentrantLock, which is Java code, pays for calls that the compiler inlines.
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;

public class LockComparison {
    static class Counter {
        void increment() {}
        boolean holds(int expected) { return true; }
    }

    static class SynchronizedCounter extends Counter {
        int count;

        synchronized void increment() { count++; }
        boolean holds(int expected) { return count == expected; }
    }

    static class LockedCounter extends Counter {
        final ReentrantLock lock = new ReentrantLock();
        int count;

        void increment() {
            lock.lock();
            try {
                count++;
            } finally {
                lock.unlock();
            }
        }
        boolean holds(int expected) { return count == expected; }
    }

    static class CasCounter extends Counter {
        final AtomicInteger count = new AtomicInteger();

        void increment() {
            int seen;
            do {
                seen = count.get();
            } while (!count.compareAndSet(seen, seen + 1));
        }
        boolean holds(int expected) { return count.get() == expected; }
    }

    static volatile int sink;  // Keeps a compiler from dropping the private work.

    static double nanosPerIncrement(Counter counter, int threadCount, int work, int increments) throws Exception {
        int each = Math.max(1, increments / threadCount);
        CountDownLatch started = new CountDownLatch(threadCount);
        Thread[] threads = new Thread[threadCount];
        for (int i = 0; i < threadCount; i++) {
            threads[i] = new Thread(() -> {
                started.countDown();
                while (started.getCount() > 0) Thread.yield();
                int own = 1;
                for (int n = 0; n < each; n++) {
                    counter.increment();
                    for (int step = 0; step < work; step++) own = own * 31 + step;
                }
                sink = own;
            });
        }
        long start = System.nanoTime();
        for (Thread thread : threads) thread.start();
        for (Thread thread : threads) thread.join();
        long elapsed = System.nanoTime() - start;
        if (!counter.holds(each * threadCount)) throw new AssertionError("an increment was lost");
        return (double) elapsed / (each * threadCount);
    }

    static void compare(String name, Supplier<Counter> newCounter, int increments) throws Exception {
        System.out.printf("%-16s %10.0f %10.0f %10.0f%n", name,
                          nanosPerIncrement(newCounter.get(), 1, 0, increments),
                          nanosPerIncrement(newCounter.get(), 2, 100, increments / 4),
                          nanosPerIncrement(newCounter.get(), 8, 0, increments));
    }

    public static void main(String[] args) throws Exception {
        int increments = args.length > 0 ? Integer.parseInt(args[0]) : 2_000_000;
        System.out.printf("%-16s %10s %10s %10s%n", "ns an increment", "one thread", "low", "high");
        compare("no counter", Counter::new, increments);
        compare("synchronized", SynchronizedCounter::new, increments);
        compare("ReentrantLock", LockedCounter::new, increments);
        compare("CAS", CasCounter::new, increments);
    }
}
