// Values of every type cross JNI unchanged, in both directions and by every route.
import java.nio.ByteBuffer;
import java.util.Arrays;

class ValueHolder {
    boolean ownBoolean; static boolean sharedBoolean;
    boolean next(boolean v) { return !v; }
    static boolean step(boolean v) { return !v; }
    byte ownByte; static byte sharedByte;
    byte next(byte v) { return (byte) (v - 3); }
    static byte step(byte v) { return (byte) (v - 3); }
    char ownChar; static char sharedChar;
    char next(char v) { return (char) (v + 3); }
    static char step(char v) { return (char) (v + 3); }
    short ownShort; static short sharedShort;
    short next(short v) { return (short) (v - 3); }
    static short step(short v) { return (short) (v - 3); }
    int ownInt; static int sharedInt;
    int next(int v) { return v - 3; }
    static int step(int v) { return v - 3; }
    long ownLong; static long sharedLong;
    long next(long v) { return v - 3; }
    static long step(long v) { return v - 3; }
    float ownFloat; static float sharedFloat;
    float next(float v) { return v + 0.5f; }
    static float step(float v) { return v + 0.5f; }
    double ownDouble; static double sharedDouble;
    double next(double v) { return v + 0.5; }
    static double step(double v) { return v + 0.5; }
    Object ownObject; static Object sharedObject;
    Object next(Object v) { return v + "+"; }
    static Object step(Object v) { return v + "+"; }
}

public class JniValues extends ValueHolder {
    @Override boolean next(boolean v) { return v; }
    native boolean relayBoolean(Class<?> base, boolean v);
    @Override byte next(byte v) { return (byte) (v * 3); }
    native byte relayByte(Class<?> base, byte v);
    @Override char next(char v) { return (char) (v * 3); }
    native char relayChar(Class<?> base, char v);
    @Override short next(short v) { return (short) (v * 3); }
    native short relayShort(Class<?> base, short v);
    @Override int next(int v) { return v * 3; }
    native int relayInt(Class<?> base, int v);
    @Override long next(long v) { return v * 3; }
    native long relayLong(Class<?> base, long v);
    @Override float next(float v) { return v * 3; }
    native float relayFloat(Class<?> base, float v);
    @Override double next(double v) { return v * 3; }
    native double relayDouble(Class<?> base, double v);
    @Override Object next(Object v) { return v + "*"; }
    native Object relayObject(Class<?> base, Object v);

    static native boolean[] reverse(boolean[] array);
    static native byte[] reverse(byte[] array);
    static native char[] reverse(char[] array);
    static native short[] reverse(short[] array);
    static native int[] reverse(int[] array);
    static native long[] reverse(long[] array);
    static native float[] reverse(float[] array);
    static native double[] reverse(double[] array);

    static native String many(byte b, double d1, char c, float f1, Object o1, long l1, double d2, short s, float f2,
            boolean z, double d3, int i, float f3, double d4, Object o2, float f4, double d5, long l2, float f5);
    static String show(byte b, double d1, char c, float f1, Object o1, long l1, double d2, short s, float f2,
            boolean z, double d3, int i, float f3, double d4, Object o2, float f4, double d5, long l2, float f5) {
        return Arrays.asList(b, d1, c, f1, o1, l1, d2, s, f2, z, d3, i, f3, d4, o2, f4, d5, l2, f5).toString();
    }

    static class Sum {
        static int counted;
        int total = 7;
        Sum(int start) { total += start; }
        void add(int amount) { total += amount; }
        static void count(int amount) { counted += amount; }
        @Override public String toString() { return "sum " + total; }
    }

    static native boolean sloppyTrue();
    static native Sum[] construct(Class<Sum> type);
    static native void copyCritically(int[] from, int[] to);
    static native Object[] copies(String text);
    static native ByteBuffer wrapMemory();
    static native long incrementLast(ByteBuffer buffer);
    static native int emptyTableEntries();

    static void print(Object... values) { System.out.println(Arrays.deepToString(values)); }

    public static void main(String[] args) {
        System.loadLibrary("jni_values");
        print(emptyTableEntries(), sloppyTrue() == Boolean.TRUE);
        JniValues it = new JniValues();
        Class<?> base = ValueHolder.class;
        print(it.relayBoolean(base, true), it.ownBoolean, sharedBoolean);
        print(it.relayByte(base, (byte) -100), it.ownByte, sharedByte);
        print(it.relayChar(base, '\ufff0'), it.ownChar, sharedChar);
        print(it.relayShort(base, (short) -30000), it.ownShort, sharedShort);
        print(it.relayInt(base, -7), it.ownInt, sharedInt);
        print(it.relayLong(base, 1L << 40), it.ownLong, sharedLong);
        print(it.relayFloat(base, 1.25f), it.ownFloat, sharedFloat);
        print(it.relayDouble(base, 1e-3), it.ownDouble, sharedDouble);
        print(it.relayObject(base, "o"), it.ownObject, sharedObject);
        boolean[] booleans = {true, true, false};
        print(booleans, reverse(booleans));
        byte[] bytes = {1, -2, 3};
        print(bytes, reverse(bytes));
        char[] chars = {'a', 'b', 'c'};
        print(chars, reverse(chars));
        short[] shorts = {1, -2, 3};
        print(shorts, reverse(shorts));
        int[] ints = {1, -2, 3};
        print(ints, reverse(ints));
        long[] longs = {1, -2, 3};
        print(longs, reverse(longs));
        float[] floats = {1, -2, 3};
        print(floats, reverse(floats));
        double[] doubles = {1, -2, 3};
        print(doubles, reverse(doubles));
        print(many((byte) -1, 2.5, 'c', 4.5f, "five", -6L << 33, 7.5, (short) -8, 9.5f, true, 11.5, -12, 13.5f, 14.5,
                null, 16.5f, 17.5, 18L << 40, 19.5f));
        print(construct(Sum.class), Sum.counted);
        int[] target = new int[3];
        copyCritically(ints, target);
        print(target);
        for (String text : new String[] {"x", "caf\u00e9", "a\0\u4e2d\ud83d\ude00"}) print(copies(text));
        ByteBuffer wrapped = wrapMemory();
        ByteBuffer direct = ByteBuffer.allocateDirect(9);
        print(incrementLast(wrapped), wrapMemory().get(3), incrementLast(direct), direct.get(8));
        print(incrementLast(ByteBuffer.allocate(2)));
    }
}
