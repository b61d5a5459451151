// With the heap full to the last byte, whatever the VM allocates for itself fails as OutOfMemoryError, and works once
// there is room again.
// flags: -Xmx8m
import java.util.function.IntSupplier;

public class FullHeap {
    record Pair(int left, String right) {}
    static class Late { int value = 7; }

    static Object[] ballast;

    static void fill() {
        for (int length = 1 << 14; length > 0; length /= 16) {
            try {
                while (true) {
                    Object[] link = new Object[length];
                    link[0] = ballast;
                    ballast = link;
                }
            } catch (OutOfMemoryError full) {
                // Smaller pieces may still fit.
            }
        }
    }

    static int recurse() { return recurse() + 1; }

    static Object attempt(int what, Object nothing) throws Exception {
        try {
            switch (what) {
                case 0: return "a constant";
                case 1: return "number " + what;
                case 2: return new Late().value;
                case 3: return ((IntSupplier) () -> what).getAsInt();
                case 4: return new Pair(what, "four").toString();
                case 5: return Pair.class.getDeclaredFields().length;
                case 6: return Thread.currentThread().getStackTrace().length;
                case 7: return new short[2][2][2].length;
                case 8: return nothing.hashCode();
                case 9: return (String) (Object) FullHeap.class;
                default: return recurse();
            }
        } catch (RuntimeException | StackOverflowError e) {
            return e.getClass();
        }
    }

    public static void main(String[] args) throws Exception {
        // The JDK's own first uses must not be cut short: a class that fails to initialise stays so.
        System.out.println("begin " + args.length + ((IntSupplier) () -> args.length).getAsInt() + new Pair(0, ""));
        System.out.println(Thread.currentThread().getStackTrace().length + Integer.valueOf(0));
        fill();
        for (int what = 0; what <= 10; what++) {
            try {
                attempt(what, null);
            } catch (OutOfMemoryError expected) {
                // A VM may have kept enough room for some.
            }
        }
        ballast = null;
        for (int what = 0; what <= 10; what++) System.out.println(attempt(what, null));
    }
}
