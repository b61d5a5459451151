// sc: r1=0 r2=0 | r1=0 r2=1 | r1=1 r2=1
// tso: r1=0 r2=0 | r1=0 r2=1 | r1=1 r2=1
// jmm: r1=0 r2=0 | r1=0 r2=1 | r1=1 r2=1
// A release fence and an acquire fence make an edge through a plain flag.

import java.lang.invoke.VarHandle;

public class MessagePassingFences {
    static int x, y;
    static int r1, r2;

    public static void main(String[] args) throws Exception {
        Thread t1 = new Thread(() -> {
            x = 1;
            VarHandle.releaseFence();
            y = 1;
        });
        Thread t2 = new Thread(() -> {
            r1 = y;
            VarHandle.acquireFence();
            r2 = x;
        });
        t1.start();
        t2.start();
        t1.join();
        t2.join();
        System.out.println("r1=" + r1 + " r2=" + r2);
    }
}
