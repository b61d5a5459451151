// finds: none
// memory: jmm
// Nothing can tell how many rounds the loop made.

public class SpinAndCount {
    static volatile boolean stop;

    public static void main(String[] args) throws Exception {
        Thread worker = new Thread(() -> {
            for (int spins = 0; !stop; spins++) {
                if (spins > 100) Thread.yield();
            }
        });
        worker.start();
        stop = true;
        worker.join();
    }
}
