// Prints how many times the work of one thread two independent threads do in the same time. They compute, call,
// allocate and store references, so a shared lock or cache line anywhere on those paths would show.
public class TwoThreads {
    static final class Worker extends Thread {
        final long[][] recent = new long[64][];
        final long end;
        long rounds;

        Worker(long end) { this.end = end; }

        static long mix(long x) { return (x ^ x >>> 29) * 0x9e3779b97f4a7c15L + 1; }

        @Override
        public void run() {
            long x = 1, done = 0;
            for (; System.nanoTime() < end; done++) {
                for (int slot = 0; slot < recent.length; slot++) {
                    for (int i = 0; i < 20; i++) x = mix(x);
                    recent[slot] = new long[] {x};
                }
            }
            rounds = done;
        }
    }

    static long roundsOf(int threads) throws InterruptedException {
        long end = System.nanoTime() + 150_000_000, rounds = 0;
        Worker[] workers = new Worker[threads];
        for (int i = 0; i < threads; i++) (workers[i] = new Worker(end)).start();
        for (Worker worker : workers) {
            worker.join();
            rounds += worker.rounds;
        }
        return rounds;
    }

    public static void main(String[] args) throws InterruptedException {
        long one = 0, two = 0;
        for (int i = 0; i < 3; i++) {
            one = Math.max(one, roundsOf(1));
            two = Math.max(two, roundsOf(2));
        }
        System.out.println((double) two / one);
    }
}
