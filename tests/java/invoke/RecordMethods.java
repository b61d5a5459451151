// The generated equals, hashCode and toString of records.
import java.util.List;

public class RecordMethods {
    record Empty() {}
    record All(boolean z, byte b, char c, short s, int i, long j, float f, double d, String text, Object other) {}
    record Pair<T>(T first, T second) {}
    record Floats(float f, double d) {}

    record Noisy(int id) {
        @Override public boolean equals(Object other) {
            System.out.println("equals " + id);
            return other instanceof Noisy noisy && noisy.id == id;
        }
        @Override public int hashCode() {
            System.out.println("hashCode " + id);
            return id;
        }
        @Override public String toString() {
            System.out.println("toString " + id);
            return null;
        }
    }

    // The generated methods read the field, not the accessor.
    record Masked(int value) {
        @Override public int value() { return -1; }
    }

    static All differingAt(int n) {
        return new All(n == 0, (byte) (n == 1 ? 1 : -1), n == 2 ? 'a' : 'b', (short) (n == 3 ? 1 : -300), n == 4 ? 1 : -7,
                n == 5 ? 1L << 40 : 0, n == 6 ? 1 : 2.5f, n == 7 ? 1 : 1e100, n == 8 ? null : "t", n == 9 ? null : List.of(1));
    }

    public static void main(String[] args) {
        record Local(long value) {}
        for (Object record : List.of(new Empty(), new Local(-1L << 33), new Masked(4), new Pair<>(new Empty(), null))) {
            System.out.println(record + " " + record.hashCode() + " " + record.equals(record) + " " + record.equals(null)
                    + " " + record.equals(new Empty()));
        }
        for (int n = 0; n <= 10; n++) {
            All all = differingAt(n);
            System.out.println(all + " " + all.hashCode() + " " + all.equals(differingAt(n)) + " " + all.equals(differingAt(10)));
        }
        System.out.println(new Floats(Float.NaN, Double.NaN).equals(new Floats(Float.NaN, Double.NaN)) + " "
                + new Floats(0f, 0).equals(new Floats(-0f, 0)) + " " + new Floats(0, 0.0).equals(new Floats(0, -0.0)));

        Pair<Noisy> pair = new Pair<>(new Noisy(1), new Noisy(2));
        System.out.println(pair.equals(new Pair<>(new Noisy(1), new Noisy(2))));
        System.out.println(pair.equals(new Pair<>(new Noisy(1), new Noisy(3))));
        System.out.println(pair.hashCode());
        System.out.println(pair);
    }
}
