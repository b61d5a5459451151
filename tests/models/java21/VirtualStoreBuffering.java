// Virtual threads reorder as others do.
// check: explore --memory=sc => complete; outcomes 0 1 | 1 0 | 1 1
// check: explore --memory=tso => complete; outcomes 0 0 | 0 1 | 1 0 | 1 1
// check: explore --memory=weak => complete; includes 0 0
// check: explore --memory=jmm => complete; includes 0 0
public class VirtualStoreBuffering {
    static int x, y, a, b;

    public static void main(String[] args) throws Exception {
        Thread first = Thread.startVirtualThread(() -> {
            x = 1;
            a = y;
        });
        Thread second = Thread.startVirtualThread(() -> {
            y = 1;
            b = x;
        });
        first.join();
        second.join();
        System.out.println(a + " " + b);
    }
}
