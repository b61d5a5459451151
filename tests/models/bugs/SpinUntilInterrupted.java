// finds: none
// memory: jmm
// An interrupt is always seen.

public class SpinUntilInterrupted {
    public static void main(String[] args) throws Exception {
        Thread worker = new Thread(() -> {
            while (!Thread.currentThread().isInterrupted()) { }
        });
        worker.start();
        worker.interrupt();
        worker.join();
    }
}
