// sc: r1=0 r2=1 | r1=1 r2=0 | r1=1 r2=1
// tso: r1=0 r2=1 | r1=1 r2=0 | r1=1 r2=1
// jmm: r1=0 r2=1 | r1=1 r2=0 | r1=1 r2=1
// A full fence does.

import java.lang.invoke.VarHandle;

public class StoreBufferingFullFences {
    static int x, y;
    static int r1, r2;

    public static void main(String[] args) throws Exception {
        Thread t1 = new Thread(() -> {
            x = 1;
            VarHandle.fullFence();
            r1 = y;
        });
        Thread t2 = new Thread(() -> {
            y = 1;
            VarHandle.fullFence();
            r2 = x;
        });
        t1.start();
        t2.start();
        t1.join();
        t2.join();
        System.out.println("r1=" + r1 + " r2=" + r2);
    }
}
