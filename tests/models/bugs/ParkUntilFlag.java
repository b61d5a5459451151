// finds: none
// memory: jmm
// An unpark before the park is not lost.

import java.util.concurrent.locks.LockSupport;

public class ParkUntilFlag {
    static volatile boolean stop;

    public static void main(String[] args) throws Exception {
        Thread worker = new Thread(() -> {
            while (!stop) LockSupport.park();
        });
        worker.start();
        stop = true;
        LockSupport.unpark(worker);
        worker.join();
    }
}
