// Compare-and-swap by hand, as the atomic classes do it.
//
//     jmmvm samples/UnsafeCas.java
//     jmmvm asm cas                  the `lock cmpxchg` that each call becomes
//
// A CAS names a field by its object and offset. The first int field is at 12, after the mark word (8 bytes) and the
// compressed class pointer (4). The swap happens only if the field still holds the value that the caller expects.
import java.lang.reflect.Field;
import sun.misc.Unsafe;

public class UnsafeCas {
    volatile int value;

    public static void main(String[] args) throws ReflectiveOperationException {
        // Unsafe.getUnsafe() serves only the JDK's own classes.
        Field theUnsafe = Unsafe.class.getDeclaredField("theUnsafe");
        theUnsafe.setAccessible(true);
        Unsafe unsafe = (Unsafe) theUnsafe.get(null);

        long offset = unsafe.objectFieldOffset(UnsafeCas.class.getDeclaredField("value"));
        System.out.println("value is at offset " + offset);

        UnsafeCas object = new UnsafeCas();
        for (int[] attempt : new int[][] {{0, 3}, {3, 5}, {3, 8}}) {
            boolean swapped = unsafe.compareAndSwapInt(object, offset, attempt[0], attempt[1]);
            System.out.println("expect " + attempt[0] + ", set " + attempt[1] + ": " + swapped + ", value = " + object.value);
        }
    }
}
