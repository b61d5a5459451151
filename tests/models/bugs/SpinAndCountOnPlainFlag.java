// finds: stuck
// memory: jmm
// A counter does not refresh the flag.

public class SpinAndCountOnPlainFlag {
    static boolean stop;
    static long rounds;

    public static void main(String[] args) throws Exception {
        Thread worker = new Thread(() -> {
            while (!stop) rounds++;
        });
        worker.start();
        stop = true;
        worker.join();
    }
}
