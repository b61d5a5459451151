// Two threads that share no variable can still fight over a cache line.
//
//     jmmvm samples/FalseSharing.java [unpadded|padded|both] [milliseconds]   # the cost on your CPU
//     jmmvm --stats=cache samples/FalseSharing.java unpadded                  # flagged
//     jmmvm --stats=cache samples/FalseSharing.java padded                    # clean
//
// Each thread writes a volatile long of its own. A core must own a whole 64-byte line to write to any of it, so if the
// two longs are neighbours, the line goes back and forth. Seven unused longs between them end that.
// The times need two idle cores that do not share a cache. Under a memory model time is virtual, and they mean nothing.
import java.util.Arrays;
import java.util.concurrent.CountDownLatch;
import java.util.function.LongConsumer;
import java.util.function.Supplier;

public class FalseSharing {
    static final int ROUNDS = 5, BATCH = 1000;

    abstract static class Pair {
        double nanosPerWrite;

        abstract void writeLeft(long times);
        abstract void writeRight(long times);
    }

    static class Unpadded extends Pair {
        volatile long left;
        volatile long right;

        void writeLeft(long times) { for (long i = 0; i < times; i++) left = i; }
        void writeRight(long times) { for (long i = 0; i < times; i++) right = i; }
    }

    static class Padded extends Pair {
        volatile long left;
        long p1, p2, p3, p4, p5, p6, p7;
        volatile long right;

        void writeLeft(long times) { for (long i = 0; i < times; i++) left = i; }
        void writeRight(long times) { for (long i = 0; i < times; i++) right = i; }
    }

    static class Writer extends Thread {
        final LongConsumer write;
        final CountDownLatch started;
        final long nanos;
        double nanosPerWrite;

        Writer(String name, LongConsumer write, CountDownLatch started, long nanos) {
            super(name);
            this.write = write;
            this.started = started;
            this.nanos = nanos;
        }

        public void run() {
            started.countDown();
            while (started.getCount() > 0) Thread.yield();
            long start = System.nanoTime(), elapsed, writes = 0;
            do {
                write.accept(BATCH);
                writes += BATCH;
                elapsed = System.nanoTime() - start;
            } while (elapsed < nanos);
            nanosPerWrite = (double) elapsed / writes;
        }
    }

    static double measure(String name, Supplier<Pair> newPair, long nanos) throws InterruptedException {
        // A line may happen to end between two neighbours. That befalls at most one of five unpadded pairs in a row.
        Pair[] pairs = new Pair[ROUNDS];
        for (int i = 0; i < ROUNDS; i++) pairs[i] = newPair.get();
        for (Pair pair : pairs) {
            CountDownLatch started = new CountDownLatch(2);
            Writer left = new Writer("left", pair::writeLeft, started, nanos / ROUNDS);
            Writer right = new Writer("right", pair::writeRight, started, nanos / ROUNDS);
            left.start();
            right.start();
            left.join();
            right.join();
            pair.nanosPerWrite = (left.nanosPerWrite + right.nanosPerWrite) / 2;
        }
        Arrays.sort(pairs, (a, b) -> Double.compare(a.nanosPerWrite, b.nanosPerWrite));
        double median = pairs[ROUNDS / 2].nanosPerWrite;
        System.out.printf("%-9s %6.1f ns a write%n", name + ":", median);
        return median;
    }

    public static void main(String[] args) throws InterruptedException {
        String which = args.length > 0 ? args[0] : "both";
        long nanos = (args.length > 1 ? Long.parseLong(args[1]) : 50) * 1_000_000;
        switch (which) {
            case "unpadded" -> measure("unpadded", Unpadded::new, nanos);
            case "padded" -> measure("padded", Padded::new, nanos);
            case "both" -> {
                double ratio = measure("unpadded", Unpadded::new, nanos) / measure("padded", Padded::new, nanos);
                System.out.printf("an unpadded write takes %.1f times as long%n", ratio);
            }
            default -> throw new IllegalArgumentException(which + " is not unpadded, padded or both");
        }
    }
}
