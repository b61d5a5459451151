// Checks System.arraycopy on every pair of array types and on overlapping ranges, with its messages, and Object.clone.
import java.lang.ref.WeakReference;
import java.util.Arrays;

public class ArrayCopyAndClone {
    interface Action { Object run() throws Throwable; }

    static void show(String what, Action action) {
        try {
            Object result = action.run();
            System.out.println(what + " = " + Arrays.deepToString(new Object[] {result}));
        } catch (Throwable e) {
            System.out.println(what + " throws " + e + (e.getCause() == null ? "" : " from " + e.getCause()));
        }
    }

    static Object copy(Object from, int start, Object to, int at, int count) {
        System.arraycopy(from, start, to, at, count);
        return to;
    }

    static class Fields implements Cloneable {
        int first = 1;
        long wide = 0x1122334455667788L;
        byte narrow = 3;
        Object reference = "kept";

        Fields copy() throws CloneNotSupportedException { return (Fields) clone(); }
    }

    static class Plain {
        Object copy() throws CloneNotSupportedException { return clone(); }
    }

    static class CloneableReference extends WeakReference<Object> implements Cloneable {
        CloneableReference() { super(null); }

        Object copy() throws CloneNotSupportedException { return clone(); }
    }

    static Object[] samples() {
        return new Object[] {null, "text", new int[] {1, 2}, new long[] {3, 4}, new String[] {"a", null},
            new Object[] {"b", 5}, new Integer[] {null, 6}, new int[][] {{7}, {8}}, new Comparable<?>[] {"c", 9}};
    }

    public static void main(String[] args) throws Exception {
        for (int i = 0; i < samples().length; i++) {
            for (int j = 0; j < samples().length; j++) {
                Object from = samples()[i], to = samples()[j];
                show(i + " to " + j, () -> copy(from, 0, to, 0, 2));
                show("  leaves", () -> to);
            }
        }
        int[] edges = {-1, 0, 2, 3, Integer.MAX_VALUE};
        for (int start : edges) {
            for (int at : edges) {
                for (int count : edges) {
                    show(start + " " + at + " " + count, () -> copy(new char[2], start, new char[3], at, count) != null);
                    show("  objects", () -> copy(new String[3], start, new Object[2], at, count));
                }
            }
        }
        int digest = 0;
        for (int count = 0; count < 20; count++) {
            for (int at = 0; at < 12; at++) {
                Integer[] boxes = new Integer[32];
                short[] shorts = new short[32];
                for (int i = 0; i < 32; i++) boxes[i] = (int) (shorts[i] = (short) i);
                copy(boxes, 5, boxes, at, count);
                copy(shorts, 5, shorts, at, count);
                digest = digest * 31 + Arrays.hashCode(boxes.clone()) + 7 * Arrays.hashCode(shorts.clone());
            }
        }
        System.out.println("overlaps " + digest);

        Fields original = new Fields();
        synchronized (original) {
            Fields copy = original.copy();
            System.out.println(copy.first + " " + copy.wide + " " + copy.narrow + " " + copy.reference + " " + Thread.holdsLock(copy));
        }
        show("plain", () -> new Plain().copy());
        show("reference", () -> new CloneableReference().copy());
    }
}
