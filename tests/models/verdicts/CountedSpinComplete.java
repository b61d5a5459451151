// check: explore => exit 1; says AssertionError
// The loop may go round ten times before it sees the write.

public class CountedSpinComplete {
    static boolean run = true;
    public static void main(String[] a) throws Exception {
        Thread t = new Thread(() -> {
            int n = 0;
            while (run) n++;
            assert n < 10 : n;
        });
        t.start();
        run = false;
    }
}
