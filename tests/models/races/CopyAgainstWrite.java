// races: long[]
// arraycopy reads like any other code.

public class CopyAgainstWrite {
    static final long[] from = new long[4];

    public static void main(String[] args) throws Exception {
        Thread t1 = new Thread(() -> from[2] = 1);
        Thread t2 = new Thread(() -> System.arraycopy(from, 0, new long[4], 0, 4));
        t1.start();
        t2.start();
        t1.join();
        t2.join();
    }
}
