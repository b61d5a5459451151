// Can two loops be faster than one that does the same stores?
//
//     jmmvm samples/WriteCombining.java [bytes in each array]
//     java samples/WriteCombining.java                          # on HotSpot, for comparison
//
// A core gathers stores that miss its cache in a few line-sized buffers. A loop that stores to more lines at once than
// there are buffers has to wait for them, so on a CPU with four, two loops of three arrays can beat one loop of six.
// Newer CPUs have more buffers, and with -Xint the stores come too slowly to fill them: then the second loop is just more
// work. This program assumes neither, and reports what it measures.
import java.util.Arrays;

public class WriteCombining {
    static final int ROUNDS = 5;

    static void oneLoop(byte[] a, byte[] b, byte[] c, byte[] d, byte[] e, byte[] f) {
        for (int i = 0; i < a.length; i++) {
            byte value = (byte) i;
            a[i] = value;
            b[i] = value;
            c[i] = value;
            d[i] = value;
            e[i] = value;
            f[i] = value;
        }
    }

    static void halfLoop(byte[] a, byte[] b, byte[] c) {
        for (int i = 0; i < a.length; i++) {
            byte value = (byte) i;
            a[i] = value;
            b[i] = value;
            c[i] = value;
        }
    }

    static long nanosOf(Runnable loops) {
        long start = System.nanoTime();
        loops.run();
        return System.nanoTime() - start;
    }

    public static void main(String[] args) {
        int length = args.length > 0 ? Integer.parseInt(args[0]) : 1 << 22;
        byte[][] arrays = new byte[6][length];
        long[] one = new long[ROUNDS], two = new long[ROUNDS];
        // They take turns, so that a busy moment harms both alike.
        for (int round = 0; round < ROUNDS; round++) {
            one[round] = nanosOf(() -> oneLoop(arrays[0], arrays[1], arrays[2], arrays[3], arrays[4], arrays[5]));
            two[round] = nanosOf(() -> {
                halfLoop(arrays[0], arrays[1], arrays[2]);
                halfLoop(arrays[3], arrays[4], arrays[5]);
            });
        }
        Arrays.sort(one);
        Arrays.sort(two);
        System.out.printf("one loop of six arrays:    %6.2f ns a store%n", one[0] / (6.0 * length));
        System.out.printf("two loops of three arrays: %6.2f ns a store%n", two[0] / (6.0 * length));

        // One way wins only if its median beats the other's best.
        double ratio = (double) two[0] / one[0];
        String verdict = two[ROUNDS / 2] < one[0] ? "splitting the loop pays here"
                       : one[ROUNDS / 2] < two[0] ? "splitting the loop does not pay here"
                       : "that is within the noise";
        System.out.printf("two loops take %.2f times as long: %s%n", ratio, verdict);
    }
}
