// check: explore --memory=tso {} volatile => exit 0; complete; outcomes ended
// check: explore --memory=weak {} volatile => exit 0; complete; outcomes ended
// check: explore {} acquire => exit 0; complete; outcomes ended
// check: explore --strategy=stateful --memory=tso {} volatile => exit 0; complete; outcomes ended
// A write that a spinning thread may see late does not make its search endless.

import java.util.concurrent.atomic.AtomicBoolean;

public class SpinsAreExhausted {
    static final AtomicBoolean released = new AtomicBoolean();
    static volatile boolean ready;

    public static void main(String[] args) throws InterruptedException {
        Thread waiter = new Thread(args[0].equals("acquire") ? () -> { while (!released.getAcquire()) { } }
                                                             : () -> { while (!ready) { } });
        waiter.start();
        released.setRelease(true);
        ready = true;
        waiter.join();
        System.out.println("ended");
    }
}
