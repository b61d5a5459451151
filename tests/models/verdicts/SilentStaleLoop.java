// check: --memory=jmm --time-limit=2 => says SilentStaleLoop\.run; says stale|happens-before
// Where nothing can be proved, the user is still told of the stale read.

import java.util.*;
public class SilentStaleLoop {
    static boolean run = true;
    public static void main(String[] a) throws Exception {
        new Thread(() -> { List<Integer> l = new ArrayList<>(); while (run) { l.add(1); l.clear(); } }, "worker").start();
        Thread.sleep(20);
        run = false;
    }
}
