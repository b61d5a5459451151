// check: --memory=jmm {} finalizerFlag => exit 0; prints ended
// check: --memory=jmm {} finalizerLatch => exit 0; prints ended
// check: --memory=jmm {} cleaner => exit 0; prints ended
// check: explore {} finalizerFlag => exit 0; complete; outcomes ended
// check: explore {} finalizerLatch => exit 0; complete; outcomes ended
// check: explore {} cleaner => exit 0; complete; outcomes ended
// check: explore {} hash => exit 0; complete; outcomes ended
// A finalizer or a cleaner can end a wait, and a loop that draws new hash codes gets somewhere.

import java.lang.ref.Cleaner;
import java.util.concurrent.CountDownLatch;

public class EndedByFinalizer {
    static final CountDownLatch latch = new CountDownLatch(1);
    static volatile boolean done;

    static void signal() {
        done = true;
        latch.countDown();
    }

    @Override
    @SuppressWarnings({"deprecation", "removal"})
    protected void finalize() {
        signal();
    }

    public static void main(String[] args) throws InterruptedException {
        Thread waiter = new Thread(() -> {
            try {
                if (args[0].equals("finalizerLatch")) latch.await();
                if (args[0].equals("hash")) while (new Object().hashCode() % 700 != 0) { }
                else while (!done) { }
            } catch (InterruptedException e) {
                throw new AssertionError(e);
            }
        });
        waiter.start();
        Cleaner cleaner = Cleaner.create();
        if (args[0].equals("cleaner")) cleaner.register(new Object(), EndedByFinalizer::signal);
        if (args[0].startsWith("finalizer")) new EndedByFinalizer();
        Thread.sleep(100);
        System.gc();
        waiter.join();
        System.out.println("ended");
    }
}
