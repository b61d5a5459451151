// ReentrantLock is ordinary Java code with no monitor in it. So why does it make plain fields visible?
//
//     jmmvm --trace=memory samples/ReentrantLockOrdering.java                         names the edge
//     jmmvm --trace=memory --trace-filter='+*Sync' samples/ReentrantLockOrdering.java    shows the lock's insides too
//     jmmvm --memory=jmm samples/ReentrantLockOrdering.java two-locks                 each thread has its own: stale
//
// unlock() ends by writing the volatile field `state`, and lock() starts with a CAS on it. That one volatile edge
// carries everything that the last holder wrote (JLS 17.4.4). Two locks have two states, and no edge between them.
import java.util.concurrent.locks.ReentrantLock;

public class ReentrantLockOrdering {
    static int data;

    public static void main(String[] args) throws InterruptedException {
        if (args.length > 0 && !args[0].equals("two-locks")) throw new IllegalArgumentException("expected: two-locks");
        ReentrantLock writersLock = new ReentrantLock();
        ReentrantLock readersLock = args.length > 0 ? new ReentrantLock() : writersLock;

        new Thread(() -> {
            writersLock.lock();
            try {
                data = 42;
            } finally {
                writersLock.unlock();
            }
        }, "writer").start();

        Thread.sleep(100);  // Lets the writer go first, and orders nothing.
        readersLock.lock();
        try {
            System.out.println("data = " + data);
        } finally {
            readersLock.unlock();
        }
    }
}
