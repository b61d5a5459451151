// Idle monitors are deflated as soon as they are many, long before the guaranteed interval, and their objects get their
// hashes back. A monitor does not keep its object alive.
import java.lang.ref.WeakReference;
import java.lang.reflect.Field;
import sun.misc.Unsafe;

public class ManyIdleMonitors {
    static final int FEW = 6_000;

    static Unsafe unsafe;

    static boolean isInflated(Object o) {
        return (unsafe.getLong(o, 0L) & 3) == 2;
    }

    /** The first hash of a held lock inflates it. */
    static int inflate(Object o) {
        synchronized (o) {
            return o.hashCode();
        }
    }

    public static void main(String[] args) throws Exception {
        Field field = Unsafe.class.getDeclaredField("theUnsafe");
        field.setAccessible(true);
        unsafe = (Unsafe) field.get(null);

        Object dropped = new Object();
        inflate(dropped);
        System.out.println("inflated: " + isInflated(dropped));
        WeakReference<Object> reference = new WeakReference<>(dropped);
        dropped = null;
        System.gc();
        System.out.println("collected: " + (reference.get() == null));

        Object[] locks = new Object[20_000];
        int[] hashes = new int[locks.length];
        for (int i = 0; i < locks.length; i++) {
            hashes[i] = inflate(locks[i] = new Object());
            if (i != FEW) continue;
            Thread.sleep(400);
            System.out.println("still inflated while they are few: " + isInflated(locks[0]));
        }
        for (int polls = 0; polls < 3_000 && isInflated(locks[0]); polls++) Thread.sleep(10);
        System.out.println("deflated: " + !isInflated(locks[0]));
        int kept = 0;
        for (int i = 0; i < locks.length; i++) {
            if (locks[i].hashCode() == hashes[i]) kept++;
        }
        System.out.println("hashes kept: " + kept);
    }
}
