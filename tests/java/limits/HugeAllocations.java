// Requests that no heap can meet end in OutOfMemoryError, by whichever way they reach the allocator.
// flags: -Xmx32m -XX:MaxDirectMemorySize=1m
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.util.*;
import java.util.concurrent.Callable;

public class HugeAllocations {
    static final int MAX = Integer.MAX_VALUE;

    static void attempt(String what, Callable<?> allocation) {
        try {
            allocation.call();
            System.out.println(what + " fits");
        } catch (OutOfMemoryError | Exception e) {
            System.out.println(what + ": " + e.getClass());
        }
    }

    public static void main(String[] args) {
        for (int length : new int[] {MAX, MAX - 1, MAX - 2, 1 << 29, (1 << 29) + 1, -1, Integer.MIN_VALUE}) {
            try {
                System.out.println(new long[length].length);
            } catch (OutOfMemoryError | NegativeArraySizeException e) {
                System.out.println(e);
            }
            attempt("bytes", () -> new byte[length]);
            attempt("references", () -> new String[length]);
            attempt("reflection", () -> Array.newInstance(double.class, length));
            attempt("copyOf", () -> Arrays.copyOf(new Object[1], length));
            attempt("inner dimension", () -> new int[2][length]);
            attempt("unused dimension", () -> new int[0][length]);
        }
        attempt("square", () -> new int[1 << 16][1 << 16]);
        attempt("256 dimensions", () -> Array.newInstance(int.class, new int[256]));
        attempt("clone", () -> {
            List<int[]> copies = new ArrayList<>(List.of(new int[1 << 20]));
            while (true) copies.add(copies.get(0).clone());
        });
        attempt("concatenation", () -> { for (String text = "x"; ; ) text = text + text + 1; });
        attempt("wide concatenation", () -> { for (String text = "x"; ; ) text = text + '\u4e2d' + text; });
        attempt("builder", () -> { for (StringBuilder text = new StringBuilder("x"); ; ) text.append(text); });
        attempt("repeat", () -> "ab".repeat(MAX));
        attempt("direct buffer", () -> ByteBuffer.allocateDirect(2 << 20));
        attempt("afterwards", () -> new byte[8 << 20]);
    }
}
