// Two threads that share no variable can still fight over a cache line.
//
//     jmmvm samples/FalseSharing.java [unpadded|padded|both]   # the cost on your CPU
//     jmmvm --stats=cache samples/FalseSharing.java unpadded   # flagged
//     jmmvm --stats=cache samples/FalseSharing.java padded     # clean
//
// Each thread writes a volatile long of its own. A core must own a whole 64-byte line to write to any of it, so if the
// two longs are neighbours, the line goes back and forth. Seven unused longs between them end that.
// The times need two cores that do not share a cache. Under a memory model time is virtual, and they mean nothing.
import java.util.Arrays;
import java.util.concurrent.CountDownLatch;
import java.util.function.LongConsumer;
import java.util.function.Supplier;

public class FalseSharing {
    static final int ROUNDS = 5, BATCH = 500, SLICES = 16, SLICE_NANOS = 250_000;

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

    // Counts its writes in each slice of time, so that the slices in which both threads ran can be picked out.
    static class Writer extends Thread {
        final LongConsumer write;
        final CountDownLatch started;
        long firstSlice;
        long[] writes;

        Writer(String name, LongConsumer write, CountDownLatch started) {
            super(name);
            this.write = write;
            this.started = started;
        }

        public void run() {
            long[] counts = new long[SLICES];
            started.countDown();
            while (started.getCount() > 0) Thread.yield();
            long first = System.nanoTime() / SLICE_NANOS;
            for (long slice = 0; slice < SLICES; slice = System.nanoTime() / SLICE_NANOS - first) {
                write.accept(BATCH);
                counts[(int) slice] += BATCH;
            }
            firstSlice = first;
            writes = counts;
        }

        long writesIn(long slice) {
            return slice >= firstSlice && slice < firstSlice + SLICES ? writes[(int) (slice - firstSlice)] : 0;
        }

        boolean ranThroughout(long slice) {
            return writesIn(slice - 1) > 0 && writesIn(slice) > 0 && writesIn(slice + 1) > 0;
        }
    }

    // NaN if the two threads never ran at the same time.
    static double nanosPerWrite(Pair pair) throws InterruptedException {
        CountDownLatch started = new CountDownLatch(2);
        Writer left = new Writer("left", pair::writeLeft, started);
        Writer right = new Writer("right", pair::writeRight, started);
        left.start();
        right.start();
        left.join();
        right.join();
        double nanos = 0, writes = 0;
        for (long slice = left.firstSlice; slice < left.firstSlice + SLICES; slice++) {
            if (!left.ranThroughout(slice) || !right.ranThroughout(slice)) continue;
            nanos += 2 * SLICE_NANOS;
            writes += left.writesIn(slice) + right.writesIn(slice);
        }
        return nanos / writes;
    }

    static double measure(String name, Supplier<Pair> newPair) throws InterruptedException {
        // A line may happen to end between two neighbours. That befalls at most one of five unpadded pairs in a row.
        Pair[] pairs = new Pair[ROUNDS];
        for (int i = 0; i < ROUNDS; i++) pairs[i] = newPair.get();
        long deadline = System.nanoTime() + 3_000_000_000L;
        for (Pair pair : pairs) {
            do {
                pair.nanosPerWrite = nanosPerWrite(pair);
            } while (Double.isNaN(pair.nanosPerWrite) && System.nanoTime() < deadline);
        }
        Arrays.sort(pairs, (a, b) -> Double.compare(a.nanosPerWrite, b.nanosPerWrite));
        double median = pairs[ROUNDS / 2].nanosPerWrite;
        System.out.printf("%-9s %s%n", name + ":", Double.isNaN(median) ? "the two threads did not get a core each"
                                                                        : String.format("%5.1f ns a write", median));
        return median;
    }

    public static void main(String[] args) throws InterruptedException {
        String which = args.length > 0 ? args[0] : "both";
        switch (which) {
            case "unpadded" -> measure("unpadded", Unpadded::new);
            case "padded" -> measure("padded", Padded::new);
            case "both" -> {
                double ratio = measure("unpadded", Unpadded::new) / measure("padded", Padded::new);
                if (!Double.isNaN(ratio)) System.out.printf("an unpadded write takes %.1f times as long%n", ratio);
            }
            default -> throw new IllegalArgumentException(which + " is not unpadded, padded or both");
        }
    }
}
