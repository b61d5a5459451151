// flags: -Xbatch
// compiles: RemovedBoxes::use
// Checks that a box whose allocation was removed is the cached one, or a new one, when a rare path finally looks at it.
public class RemovedBoxes {
    static Object kept, keptAgain;

    static long use(int value, long wide, boolean rare) {
        Integer box = value;
        Long wideBox = wide;
        Integer alias = box;
        if (rare) {
            kept = box;
            keptAgain = alias;
            System.out.println(box + " " + (box == Integer.valueOf(value)) + " " + (kept == keptAgain) + " "
                               + wideBox + " " + (wideBox == Long.valueOf(wide)));
        }
        return box + wideBox;
    }

    static boolean isShared(int value) { return (Integer) value == (Integer) value; }
    static boolean isShared(long value) { return (Long) value == (Long) value; }

    public static void main(String[] args) {
        long sum = 0;
        int shared = 0;
        for (int i = -20_000; i < 20_000; i++) {
            sum += use(i, i * 3L, false);
            if (isShared(i % 300)) shared++;
            if (isShared((long) i << 31)) shared++;
        }
        for (int value : new int[] {-129, -128, 127, 128, Integer.MAX_VALUE}) sum += use(value, value, true);
        sum += use(Integer.MIN_VALUE, 1L << 32, true);
        System.out.println(sum + " " + shared);
    }
}
