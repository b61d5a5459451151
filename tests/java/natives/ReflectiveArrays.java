// Checks java.lang.reflect.Array: every conversion between element types, and every way to misuse it.
import java.lang.reflect.Array;
import java.util.Arrays;

public class ReflectiveArrays {
    interface Action { Object run() throws Throwable; }

    static void show(String what, Action action) {
        try {
            Object result = action.run();
            System.out.println(what + " = " + Arrays.deepToString(new Object[] {result}));
        } catch (Throwable e) {
            System.out.println(what + " throws " + e + (e.getCause() == null ? "" : " from " + e.getCause()));
        }
    }

    public static void main(String[] args) {
        Object[] arrays = {null, "text", new boolean[] {true}, new byte[] {-2}, new char[] {'c'}, new short[] {-4},
            new int[] {16_777_217}, new long[] {Long.MAX_VALUE}, new float[] {0.1f}, new double[] {0.2}, new Number[] {9}};
        Object[] values = {null, "text", false, (byte) -1, 'x', (short) -3, -123_456_789, -1L << 40, 1.5f, 2.5};
        for (Object array : arrays) {
            System.out.println(array == null ? null : array.getClass());
            show("length", () -> Array.getLength(array));
            show("get", () -> Array.get(array, 0));
            show("outside", () -> Array.get(array, 1));
            show("boolean", () -> Array.getBoolean(array, 0));
            show("short", () -> Array.getShort(array, 0));
            show("int", () -> Array.getInt(array, 0));
            show("long", () -> Array.getLong(array, 0));
            show("float", () -> Array.getFloat(array, 0));
            show("double", () -> Array.getDouble(array, -1));
            show("setChar", () -> { Array.setChar(array, 0, 'z'); return array; });
            show("setLong", () -> { Array.setLong(array, 0, -7); return array; });
            for (Object value : values) {
                show("set " + value, () -> { Array.set(array, 0, value); return array; });
                show("set outside", () -> { Array.set(array, 1, value); return array; });
            }
        }
        for (Class<?> type : new Class<?>[] {null, void.class, int.class, String.class, long[].class}) {
            show("new", () -> Array.newInstance(type, 2));
            show("negative", () -> Array.newInstance(type, -2));
            show("multi", () -> Array.newInstance(type, 2, 1));
            show("multi negative", () -> Array.newInstance(type, 0, -1));
            show("no dimensions", () -> Array.newInstance(type, new int[0]));
            show("255 dimensions", () -> Array.newInstance(type, new int[255]).getClass().getName().length());
        }
    }
}
