// The sites that the VM links by itself show the same frames as those that the JDK links.
import java.util.Arrays;
import java.util.function.Function;

public class FramesOfDirectLinks {
    static class Throwing {
        @Override public String toString() { throw new Error(); }
        @Override public int hashCode() { throw new Error(); }
        @Override public boolean equals(Object other) { throw new Error(); }
    }

    record Holder(int number, Throwing part) {}

    static void show(Runnable action) {
        try {
            action.run();
        } catch (Error | RuntimeException e) {
            System.out.println(Arrays.toString(e.getStackTrace()));
        }
    }

    public static void main(String[] args) {
        Holder holder = new Holder(1, new Throwing());
        show(holder::toString);
        show(holder::hashCode);
        show(() -> holder.equals(new Holder(1, new Throwing())));
        show(() -> System.out.println("a" + holder.part() + 1));
        Function<Integer, Long> widening = Long::valueOf;
        show(() -> widening.apply(null));
    }
}
