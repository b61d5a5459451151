// finds: none
// memory: jmm
// The loop ends by the clock if it never sees the flag.

public class SpinUntilDeadline {
    static boolean stop;

    public static void main(String[] args) throws Exception {
        Thread worker = new Thread(() -> {
            long end = System.nanoTime() + 1_000_000_000;
            while (!stop && System.nanoTime() < end) { }
        });
        worker.start();
        stop = true;
        worker.join();
    }
}
