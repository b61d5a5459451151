// sc: 0 1 | 1 0 | 1 1
// tso: 0 0 | 0 1 | 1 0 | 1 1
// jmm: 0 0 | 0 1 | 1 0 | 1 1
// A release write is not in the order of volatile accesses, so a volatile read may miss it.

import java.util.concurrent.atomic.AtomicInteger;

public class StoreBufferingLazySet {
    static final AtomicInteger x = new AtomicInteger(), y = new AtomicInteger();
    static int r1, r2;

    public static void main(String[] args) throws InterruptedException {
        Thread t1 = new Thread(() -> { x.lazySet(1); r1 = y.get(); });
        Thread t2 = new Thread(() -> { y.lazySet(1); r2 = x.get(); });
        t1.start();
        t2.start();
        t1.join();
        t2.join();
        System.out.println(r1 + " " + r2);
    }
}
