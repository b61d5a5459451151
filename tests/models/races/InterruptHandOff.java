// races: none
// An interrupt happens-before its detection.

public class InterruptHandOff {
    static int message;

    public static void main(String[] args) throws Exception {
        Thread sleeper = new Thread(() -> {
            try {
                Thread.sleep(100_000);
            } catch (InterruptedException e) {
                message++;
            }
        });
        sleeper.start();
        message = 1;
        sleeper.interrupt();
    }
}
