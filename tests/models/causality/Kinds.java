// check: explore --reads=future {} elements => complete; includes 1 1 0 0
// check: explore --reads=future {} references => complete; includes 1 1 0 0
// check: explore --reads=future {} fresh => complete; includes 1 1 0 0
// check: explore --reads=future {} intoLock => complete; includes 1 1 0 0
// check: explore --reads=future {} sameLock => complete; outcomes 0 1 0 0 | 1 0 0 0
// check: explore --reads=future {} acquired => complete; excludes 1 1 0 0
// Later writes of references and elements, and across synchronization.

public class Kinds {
    static class Box {
        int value;
    }

    static int x, y, r1, r2, r3, r4;
    static volatile int v;
    static Box p, q;
    static final Box BOX = new Box();
    static final long[] A = new long[2];

    static void run(Runnable... actions) throws InterruptedException {
        Thread[] threads = new Thread[actions.length];
        for (int i = 0; i < threads.length; i++) threads[i] = new Thread(actions[i]);
        for (Thread thread : threads) thread.start();
        for (Thread thread : threads) thread.join();
        System.out.println(r1 + " " + r2 + " " + r3 + " " + r4);
    }

    public static void main(String[] args) throws InterruptedException {
        switch (args[0]) {
            // Load buffering.
            case "elements" -> run(
                    () -> { r1 = (int) A[0]; A[1] = 1; },
                    () -> { r2 = (int) A[1]; A[0] = 1; });
            // An object that exists from the start.
            case "references" -> run(
                    () -> { r1 = p == BOX ? 1 : 0; q = BOX; },
                    () -> { Box b = q; r2 = b == BOX ? 1 : 0; p = b; });
            // An object that is made after it is seen.
            case "fresh" -> run(
                    () -> { r1 = p != null ? 1 : 0; q = new Box(); },
                    () -> { r2 = q != null ? 1 : 0; p = new Box(); });
            // A write moves up into a block, and past the read there.
            case "intoLock" -> run(
                    () -> { synchronized (A) { r1 = x; } y = 1; },
                    () -> { synchronized (BOX) { r2 = y; } x = 1; });
            // No data race.
            case "sameLock" -> run(
                    () -> { synchronized (A) { r1 = x; y = 1; } },
                    () -> { synchronized (A) { r2 = y; x = 1; } });
            // The read happens-before the write that it would have to see.
            case "acquired" -> run(
                    () -> { r1 = x; v = 1; },
                    () -> { r2 = v; x = 1; });
            default -> throw new IllegalArgumentException(args[0]);
        }
    }
}
