// finds: stuck
// memory: jmm
// Sleeping synchronizes nothing (JLS 17.3).

public class SpinWithSleep {
    static boolean stop;

    public static void main(String[] args) throws Exception {
        Thread worker = new Thread(() -> {
            try {
                while (!stop) Thread.sleep(10);
            } catch (InterruptedException e) {
                throw new IllegalStateException(e);
            }
        });
        worker.start();
        stop = true;
        worker.join();
    }
}
