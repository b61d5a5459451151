// sc: r1=0 r2=0 | r1=0 r2=1 | r1=1 r2=1
// tso: r1=0 r2=0 | r1=0 r2=1 | r1=1 r2=1
// jmm: r1=0 r2=0 | r1=0 r2=1 | r1=1 r2=1
// An acquire that sees a release sees all that came before it.

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

public class MessagePassingReleaseAcquire {
    static final VarHandle CELL = MethodHandles.arrayElementVarHandle(int[].class);
    static final int[] cells = new int[2];
    static int r1, r2;

    public static void main(String[] args) throws Exception {
        Thread t1 = new Thread(() -> {
            cells[0] = 1;
            CELL.setRelease(cells, 1, 1);
        });
        Thread t2 = new Thread(() -> {
            r1 = (int) CELL.getAcquire(cells, 1);
            r2 = cells[0];
        });
        t1.start();
        t2.start();
        t1.join();
        t2.join();
        System.out.println("r1=" + r1 + " r2=" + r2);
    }
}
