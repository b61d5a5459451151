// check: explore --time-limit=2 => exit 3; says EndlessTrialLoop\.java:\d+|line \d+ of EndlessTrialLoop|n=2 m=3
// Tutorials repeat a trial for ever. The search must point at that loop, or show what it printed, and not only "0 outcomes".

public class EndlessTrialLoop {
    volatile int m = 1, n = 2;

    public static void main(String[] args) {
        while (true) {
            EndlessTrialLoop pair = new EndlessTrialLoop();
            new Thread(() -> { pair.m = 3; pair.n = pair.m; }).start();
            new Thread(() -> System.out.println("n=" + pair.n + " m=" + pair.m)).start();
        }
    }
}
