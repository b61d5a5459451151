import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/** The object that generated code works on. Its methods are of the kinds that an engine may run in place. */
public class Box implements IntUnaryOperator {
    /** Whether an exception's message and place count, besides its class. They are slow to work out. */
    static boolean examinesExceptions;

    public boolean z;
    public byte b;
    public char c;
    public short s;
    public int i;
    public long j;
    public float f;
    public double d;
    public volatile int volatileInt;
    public volatile long volatileLong;
    public Box next = this;
    public final boolean[] zs = {true, false, false, true};
    public final byte[] bs = {-128, -1, 0, 127};
    public final char[] cs = {0, 'a', 0x8000, 0xffff};
    public final short[] ss = {-32768, -1, 1, 32767};
    public final int[] is = {0, 1, 2, 3};
    public final long[] js = {Long.MIN_VALUE, -1, 3, 1L << 32};
    public final float[] fs = {Float.NaN, -0f, 1.5f, 3e38f};
    public final double[] ds = {Double.NaN, -0d, 2.5, -1e300};
    public final Box[] boxes = {this, this, this, this};

    public static class Twin extends Box {
        @Override public int applyAsInt(int operand) { return operand ^ i; }
        @Override public int getInt() { return 7; }
    }

    public Box() {}
    public Box(int i) { this.i = i; }

    @Override public int applyAsInt(int operand) { return operand - i; }
    public int getInt() { return i; }
    public final byte getByte() { return b; }
    public double getDouble() { return d; }
    public Box getNext() { return next; }
    public void setLong(long j) { this.j = j; }
    public void setShort(short s) { this.s = s; }
    public void doNothing(long ignored, int too) {}
    public synchronized long combine(int a, long b, double c, int e, float g) { return a - b * 3 + (long) c - e * 5L + (int) g; }

    public static int digest(Object value) {
        if (value == null) return -1;
        if (value instanceof Box box) return box.i + (box instanceof Twin ? 1 : 2);
        return java.lang.reflect.Array.getLength(value);
    }

    public static int digestException(Throwable thrown) {
        if (!(thrown instanceof RuntimeException)) throw new AssertionError(thrown);
        int digest = thrown.getClass().getName().hashCode();
        if (!examinesExceptions) return digest;
        // A failed cast's message names a class loader by its identity hash.
        if (!(thrown instanceof ClassCastException)) digest += String.valueOf(thrown.getMessage()).hashCode();
        for (StackTraceElement frame : thrown.getStackTrace()) {
            if (frame.getClassName().equals(MethodGenerator.CLASS)) digest = 31 * digest + frame.getLineNumber();
        }
        return digest;
    }

    int digestState() {
        return Arrays.deepHashCode(new Object[] {z, b, c, s, i, j, f, d, volatileInt, volatileLong, digest(next),
            zs, bs, cs, ss, is, js, fs, ds, digest(boxes[0]), digest(boxes[1]), digest(boxes[2]), digest(boxes[3])});
    }
}
