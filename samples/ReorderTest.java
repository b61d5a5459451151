// Can both threads miss each other's write?      one: a = 1; x = b;      two: b = 1; y = a;
//
//     jmmvm samples/ReorderTest.java                      plain fields: stops at the first x = 0, y = 0
//     jmmvm samples/ReorderTest.java volatile [ROUNDS]    volatile fields: never
//
// No interleaving of the four statements gives 0, 0. Real x86 does: a store waits in its core's store buffer while the
// load after it goes ahead. A volatile store is followed by `lock addl`, which empties that buffer first; see
// `jmmvm asm putfield`. The window is some tens of nanoseconds, so the threads meet before each round, and one of them
// then waits a little, differently each time. It takes two cores, so on a busy machine it may give up after 10 s.
public class ReorderTest {
    int a, b;
    volatile int volatileA, volatileB;

    /** One thread's place in the rounds, alone on its cache line. */
    static class Progress {
        long before1, before2, before3, before4, before5, before6, before7;
        volatile long step;
        long after1, after2, after3, after4, after5, after6, after7;

        void meet(Progress other) {
            long next = ++step;
            for (int spins = 0; other.step < next; spins++) {
                if (spins > 10_000) Thread.yield();
            }
        }
    }

    static final ReorderTest shared = new ReorderTest();
    static final Progress one = new Progress(), two = new Progress();
    static int x, y;

    int one() { a = 1; return b; }
    int two() { b = 1; return a; }
    int volatileOne() { volatileA = 1; return volatileB; }
    int volatileTwo() { volatileB = 1; return volatileA; }

    static void pause(int length) {
        while (length > 0) length--;
    }

    public static void main(String[] args) {
        if (args.length > 0 && !args[0].matches("plain|volatile")) {
            throw new IllegalArgumentException("expected: plain or volatile");
        }
        boolean useVolatile = args.length > 0 && args[0].equals("volatile");
        int rounds = args.length > 1 ? Integer.parseInt(args[1]) : useVolatile ? 1_000_000 : 20_000_000;

        Thread second = new Thread(() -> {
            for (int round = 1; round <= rounds; round++) {
                two.meet(one);
                pause(round % 31);
                y = useVolatile ? shared.volatileTwo() : shared.two();
                two.meet(one);
            }
        }, "two");
        second.setDaemon(true);
        second.start();

        long deadline = System.nanoTime() + 10_000_000_000L;
        int round = 0;
        while (round < rounds && (round % 64 != 0 || System.nanoTime() < deadline)) {
            round++;
            one.meet(two);
            pause(round % 29);
            x = useVolatile ? shared.volatileOne() : shared.one();
            one.meet(two);
            if (x == 0 && y == 0) {
                System.out.println("round " + round + ": x = 0, y = 0, so a load overtook the store before it");
                return;
            }
            shared.a = shared.b = shared.volatileA = shared.volatileB = 0;
        }
        System.out.println("no reordering in " + round + " rounds");
    }
}
