// Hot code runs as superinstructions, which keep values in registers and leave slots unwritten. Each case here is run
// until it is hot, and then made to throw, collect, call or branch while such values are about.
public class HotCode {
    static final int ROUNDS = 2500;

    interface Shape { int sides(); }
    record Polygon(int sides) implements Shape {}
    record Circle() implements Shape { public int sides() { return 0; } }
    record Prism(Shape base) implements Shape {
        public int sides() {
            System.gc();
            return base.sides() + 2;
        }
    }

    static final class Node {
        Node next;
        Object payload;
        int[] numbers = {1, 2, 3};
        long total;

        int chase(int index) { return next.next.numbers[index] + ((String) next.payload).length() / index; }
        long accumulate(int index) { return total += numbers[index]++ * (long) next.numbers[index]--; }
    }

    // More values at once than there are registers for them.
    static long crowded(int a, long b, double c, float d) {
        return (a + 1) * ((b - 2) ^ ((a * 3) + ((long) (c * 5) - ((int) (d / 7) | ((a - b) * ((a << 2) + (b >> 1) * a))))));
    }

    // The remainders and the leaf natives call C++.
    static double acrossCalls(double x, float y, int n) {
        return (x + n) * ((x * 2) % 3.5 + (y + 1) % 2.5f) + (n * 2) * Math.floor(x / 3) + n * n;
    }

    static int acrossBranches(int[] a, int i) { return (a[0] + i) * (i % 3 == 0 ? a[1] - i : i % 3 == 1 ? -i : a[2]); }

    static int reassigned(int x, int y) { return x + (x = y * 2) + x++ + (y += x) * x - y--; }

    static String acrossAllocation(Node node, int size) {
        return describe(node.next.payload, new int[size], node.payload, new Node());
    }

    static String describe(Object first, int[] array, Object second, Node node) {
        return array.length == 0 && node.total == 0 ? (String) first : first + "/" + second;
    }

    static int sides(Node node, Shape[] shapes, int i) {
        return node.numbers[1] * 100 + shapes[i].sides() * ((String) node.payload).charAt(i + 1) + node.numbers[i];
    }

    static void attempt(String name, java.util.function.Supplier<Object> action) {
        try {
            System.out.println(name + ": " + action.get());
        } catch (RuntimeException e) {
            int line = 0;
            for (StackTraceElement element : e.getStackTrace()) {
                if (line == 0 && element.getClassName().startsWith("HotCode")) line = element.getLineNumber();
            }
            System.out.println(name + ": " + e + " at line " + line);
        }
    }

    public static void main(String[] args) {
        Node node = new Node();
        node.next = new Node();
        node.next.next = node;
        node.payload = "abc";
        node.next.payload = "payload";
        Shape[] shapes = {new Polygon(3), new Circle(), new Prism(new Polygon(5))};

        long sum = 0;
        double real = 0;
        for (int i = 0; i < ROUNDS; i++) {
            sum = sum * 31 + node.chase(1 + i % 2) + node.accumulate(i % 3) + crowded(i, sum, i * 0.37, i * 1.5f);
            sum += acrossBranches(node.numbers, i) + reassigned(i, (int) sum) + sides(node, shapes, i % 2);
            sum += acrossAllocation(node, 0).length();
            real += acrossCalls(i * 0.7, i * 0.3f, i);
        }
        System.out.println(sum + " " + real);

        attempt("zero", () -> node.chase(0));
        attempt("index", () -> node.chase(3));
        attempt("large array", () -> acrossAllocation(node, 4_000_000));
        attempt("negative size", () -> acrossAllocation(node, -1));
        attempt("shortcut gives up", () -> sides(node, shapes, 2));
        node.payload = "longer";
        attempt("new receiver", () -> sides(node, shapes, 2));
        attempt("null receiver", () -> sides(node, new Shape[1], 0));
        node.next.payload = 1;
        attempt("cast", () -> node.chase(1));
        node.next.numbers = null;
        attempt("half done", () -> node.accumulate(0));
        System.out.println(node.numbers[0] + " " + node.total);
        node.next.next = null;
        attempt("null", () -> node.chase(1));
    }
}
