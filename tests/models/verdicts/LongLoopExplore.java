// check: explore {} 60000 => exit 0; complete
// One execution, in time that grows in step with its length.

public class LongLoopExplore {
    static volatile int n;
    public static void main(String[] a) throws Exception {
        int rounds = Integer.parseInt(a[0]);
        Thread t = new Thread(() -> { for (int i = 0; i < rounds; i++) n = i; });
        t.start();
        t.join();
    }
}
