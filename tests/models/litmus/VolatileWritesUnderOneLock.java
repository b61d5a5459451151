// sc: last=1 | last=2
// tso: last=1 | last=2
// jmm: last=1 | last=2
// Either thread can take the lock first, whatever else its critical section conflicts with.

public class VolatileWritesUnderOneLock {
    static volatile int last;

    static synchronized void write(int value) {
        last = value;
        Thread.currentThread().getState();
    }

    public static void main(String[] args) throws InterruptedException {
        Thread other = new Thread(() -> write(1));
        other.start();
        write(2);
        other.join();
        System.out.println("last=" + last);
    }
}
