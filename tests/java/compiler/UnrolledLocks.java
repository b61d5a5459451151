// compiles: UnrolledLocks::up UnrolledLocks::down UnrolledLocks::throwing
// Loops that take a lock in every round: at each remainder of the unrolling, at the ends of int, and failing half-way.
public class UnrolledLocks {
    static final Object LOCK = new Object();
    static long sum;

    static long up(int from, int to) {
        long a = 1, b = 2;
        for (int i = from; i < to; i++) {
            synchronized (LOCK) { sum += i * a; }
            long swapped = a;
            a = b;
            b = swapped;
        }
        return a * 3 + b;
    }

    static int down(int from, int to) {
        int i = from;
        for (; i >= to; i -= 3) synchronized (LOCK) { sum ^= i; sum *= 31; }
        return i;
    }

    static void throwing(int rounds, int bad) {
        for (int i = 0; i < rounds; i++) {
            int[] local = {i};
            synchronized (LOCK) { sum += 1000 / (local[0] - bad); }
        }
    }

    public static void main(String[] args) throws InterruptedException {
        for (int i = 0; i < 4000; i++) {
            up(0, 100);
            down(300, 0);
            throwing(100, -1);
        }
        for (int count = -1; count < 10; count++) {
            long result = up(5, 5 + count) + up(Integer.MIN_VALUE, Integer.MIN_VALUE + Math.max(count, 0))
                    + up(Integer.MAX_VALUE - Math.max(count, 0), Integer.MAX_VALUE) + down(count * 2, 0)
                    + down(Integer.MAX_VALUE, Integer.MAX_VALUE - Math.max(count, 0));
            System.out.println(result + " " + sum);
        }
        for (int bad = 0; bad < 6; bad++) {
            try {
                throwing(100, bad);
            } catch (ArithmeticException e) {
                System.out.println(sum + " " + Thread.holdsLock(LOCK));
            }
        }
        Thread[] threads = new Thread[3];
        sum = 0;
        for (int i = 0; i < threads.length; i++) (threads[i] = new Thread(() -> up(0, 100_001))).start();
        for (Thread thread : threads) thread.join();
        System.out.println(sum);
    }
}
