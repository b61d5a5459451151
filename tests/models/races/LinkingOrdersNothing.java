// races: LinkingOrdersNothing.value
// Loading classes and making threads takes locks inside the JDK, which hide no race.

import java.util.concurrent.locks.LockSupport;

public class LinkingOrdersNothing {
    static int value;

    static class Early { }

    static class Late { }

    public static void main(String[] args) throws Exception {
        Thread t1 = new Thread(() -> {
            value = 1;
            new Early();
            new Thread(() -> { });
        });
        Thread t2 = new Thread(() -> {
            LockSupport.parkNanos(1_000_000_000);
            new Late();
            new Thread(() -> { });
            value = 2;
        });
        t1.start();
        t2.start();
        t1.join();
        t2.join();
    }
}
