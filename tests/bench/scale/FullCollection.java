// flags: -Xms1g -Xmx1g
// Prints the milliseconds of a full collection with 20 MB and with 200 MB of small linked objects live.
import java.util.ArrayList;
import java.util.List;

public class FullCollection {
    record Node(Node left, Node right) {}

    static final int DEPTH = 15;
    static final long TREE_BYTES = 24L * ((1 << DEPTH) - 1);
    static final List<Node> live = new ArrayList<>();

    static Node tree(int depth) {
        return depth == 0 ? null : new Node(tree(depth - 1), tree(depth - 1));
    }

    static double millisToCollect(int megabytes) {
        while (live.size() * TREE_BYTES < megabytes << 20) live.add(tree(DEPTH));
        long shortest = Long.MAX_VALUE;
        for (int i = 0; i < 3; i++) {
            long start = System.nanoTime();
            System.gc();
            shortest = Math.min(shortest, System.nanoTime() - start);
        }
        return shortest / 1e6;
    }

    public static void main(String[] args) {
        System.out.println(millisToCollect(20) + " " + millisToCollect(200));
    }
}
