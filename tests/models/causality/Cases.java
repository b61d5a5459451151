// check: explore --reads=future {} 1 => complete; includes 1 1 0 0
// check: explore --reads=future {} 2 => complete; includes 1 1 1 0
// check: explore --reads=future {} 3 => complete; includes 1 1 1 0
// check: explore --reads=future {} 4 => complete; outcomes 0 0 0 0
// check: explore --reads=future {} 5 => complete; excludes 1 1 0 0
// check: explore --reads=future {} 6 => complete; includes 1 1 0 0
// check: explore --reads=future {} 7 => complete; includes 1 1 1 0
// check: explore --reads=future {} 8 => complete; includes 1 1 0 0
// check: explore --reads=future {} 9 => complete; includes 1 1 0 0
// check: explore --reads=future {} 10 => complete; excludes 1 1 0 0
// check: explore --reads=future {} 11 => complete; includes 1 1 1 1
// check: explore --reads=future {} 12 => complete; excludes 1 1 1 0
// check: explore --reads=future {} 13 => complete; outcomes 0 0 0 0
// check: explore --reads=future {} 14 => complete; excludes 1 0 1 0
// check: explore --reads=future {} 15 => complete; excludes 1 0 1 1
// check: explore --reads=future {} 16 => complete; includes 2 1 0 0
// check: explore --reads=future {} 17 => complete; excludes 42 42 42 0
// check: explore --reads=future {} 18 => complete; excludes 42 42 42 0
// check: explore --reads=future {} 19 => complete; excludes 42 42 42 0
// check: explore --reads=future {} 20 => complete; excludes 42 42 42 0
// The causality test cases of JSR-133. Each of r1 to r4 belongs to one thread. Cases 1 to 16 have their published
// verdicts. Cases 17 to 20 were published as allowed, but the rules of JLS 17.4.8 forbid them.

public class Cases {
    static int x, y, z, w, r1, r2, r3, r4;
    static volatile int u, v;
    static int[] a = {1, 2};

    static void join(Runnable action) {
        Thread thread = new Thread(action);
        thread.start();
        try {
            thread.join();
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    static void run(Runnable... actions) throws InterruptedException {
        Thread[] threads = new Thread[actions.length];
        for (int i = 0; i < threads.length; i++) threads[i] = new Thread(actions[i]);
        for (Thread thread : threads) thread.start();
        for (Thread thread : threads) thread.join();
        System.out.println(r1 + " " + r2 + " " + r3 + " " + r4);
    }

    public static void main(String[] args) throws InterruptedException {
        switch (args[0]) {
            // The guard always holds.
            case "1" -> run(
                    () -> { r1 = x; if (r1 >= 0) y = 1; },
                    () -> { r2 = y; x = r2; });
            // The second read may be dropped.
            case "2" -> run(
                    () -> { r1 = x; r2 = x; if (r1 == r2) y = 1; },
                    () -> { r3 = y; x = r3; });
            // The same, though another thread could make the two differ.
            case "3" -> run(
                    () -> { r1 = x; r2 = x; if (r1 == r2) y = 1; },
                    () -> { r3 = y; x = r3; },
                    () -> { x = 2; });
            // Thin air.
            case "4" -> run(
                    () -> { r1 = x; y = r1; },
                    () -> { r2 = y; x = r2; });
            // A 1 exists, but not in an execution where r3 is 0.
            case "5" -> run(
                    () -> { r1 = x; y = r1; },
                    () -> { r2 = y; x = r2; },
                    () -> { z = 1; },
                    () -> { r3 = z; x = r3; });
            // Both branches make the same write.
            case "6" -> run(
                    () -> { r1 = x; if (r1 == 1) y = 1; },
                    () -> { r2 = y; if (r2 == 1) x = 1; if (r2 == 0) x = 1; });
            // Independent statements change places.
            case "7" -> run(
                    () -> { r1 = z; r2 = x; y = r2; },
                    () -> { r3 = y; z = r3; x = 1; });
            // The value is 1 whether r1 is 0 or 1.
            case "8" -> run(
                    () -> { r1 = x; r2 = 1 + r1 * r1 - r1; y = r2; },
                    () -> { x = y; });
            // The same, with a write that the read need never see.
            case "9" -> run(
                    () -> { r1 = x; r2 = 1 + r1 * r1 - r1; y = r2; },
                    () -> { x = y; },
                    () -> { x = 2; });
            // Case 5, with guards in place of copies.
            case "10" -> run(
                    () -> { r1 = x; if (r1 == 1) y = 1; },
                    () -> { r2 = y; if (r2 == 1) x = 1; },
                    () -> { z = 1; },
                    () -> { r3 = z; if (r3 == 1) x = 1; });
            // A longer chain than in case 7.
            case "11" -> run(
                    () -> { r1 = z; w = r1; r2 = x; y = r2; },
                    () -> { r4 = w; r3 = y; z = r3; x = 1; });
            // Thin air, through an index.
            case "12" -> run(
                    () -> { r1 = x; a[r1] = 0; r2 = a[0]; y = r2; },
                    () -> { r3 = y; x = r3; });
            // No data race.
            case "13" -> run(
                    () -> { r1 = x; if (r1 == 1) y = 1; },
                    () -> { r2 = y; if (r2 == 1) x = 1; });
            // No data race, thanks to the volatile.
            case "14" -> run(
                    () -> { r1 = x; if (r1 == 0) v = 1; else y = 1; },
                    () -> { int seen, b; do { seen = v; b = y; } while (seen + b == 0); r3 = b; x = 1; });
            // The same, with a further volatile.
            case "15" -> run(
                    () -> { r4 = u; r1 = r4 == 1 ? x : 0; if (r1 == 0) v = 1; else y = 1; },
                    () -> { int seen, b; do { seen = v; b = y; } while (seen + b == 0); r3 = b; x = 1; },
                    () -> { u = 1; });
            // Plain accesses are not coherent.
            case "16" -> run(
                    () -> { r1 = x; x = 1; },
                    () -> { r2 = x; x = 2; });
            // By rule 7, r1 cannot be committed without the write that it has seen so far.
            case "17" -> run(
                    () -> { r3 = x; if (r3 != 42) x = 42; r1 = x; y = r1; },
                    () -> { r2 = y; x = r2; });
            // The same, with another guard.
            case "18" -> run(
                    () -> { r3 = x; if (r3 == 0) x = 42; r1 = x; y = r1; },
                    () -> { r2 = y; x = r2; });
            // Case 18, with its first thread split in two.
            case "19" -> run(
                    () -> { join(() -> { r3 = x; if (r3 == 0) x = 42; }); r1 = x; y = r1; },
                    () -> { r2 = y; x = r2; });
            // Case 17, split likewise.
            case "20" -> run(
                    () -> { join(() -> { r3 = x; if (r3 != 42) x = 42; }); r1 = x; y = r1; },
                    () -> { r2 = y; x = r2; });
            default -> throw new IllegalArgumentException(args[0]);
        }
    }
}
