// finds: deadlock
// memory: sc
// The worker can use up the permit before the flag is set.

import java.util.concurrent.locks.LockSupport;

public class UnparkBeforeFlag {
    static volatile boolean stop;

    public static void main(String[] args) throws Exception {
        Thread worker = new Thread(() -> {
            while (!stop) LockSupport.park();
        });
        worker.start();
        LockSupport.unpark(worker);
        stop = true;
        worker.join();
    }
}
