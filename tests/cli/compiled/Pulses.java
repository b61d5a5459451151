// Each thread waits for a value that memory holds only for a while.
import java.lang.management.ManagementFactory;
import java.util.List;

public class Pulses {
    static boolean flag;
    static int state;
    static Object mail;
    static final long[] BITS = new long[1];

    static boolean isSet() { return flag; }

    // CPU time, unlike the clock, says how far a thread has come on a busy machine too.
    static void letSpin(List<Thread> threads, long millis) throws InterruptedException {
        var bean = ManagementFactory.getThreadMXBean();
        for (Thread thread : threads) {
            long until = bean.getThreadCpuTime(thread.getId()) + millis * 1_000_000;
            while (thread.isAlive() && bean.getThreadCpuTime(thread.getId()) < until) Thread.sleep(5);
        }
    }

    public static void main(String[] args) throws InterruptedException {
        List<Thread> threads = List.of(
                new Thread(() -> { while (!isSet()) {} }, "flag"),
                new Thread(() -> { while (mail == null) {} }, "mail"),
                new Thread(() -> { while (state != 2) {} }, "state"),
                new Thread(() -> { while ((BITS[0] & 4) == 0) {} }, "bits"));
        threads.forEach(Thread::start);
        letSpin(threads, 100);
        for (int step = 1; step <= 3; step++) {
            flag = step == 1;
            state = step;
            mail = step == 1 ? new Object() : null;
            System.gc();
            BITS[0] = 1L << step;
            letSpin(threads, 40);
        }
        for (Thread thread : threads) thread.join();
        System.out.println("all ended");
    }
}
