// flags: -XX:+UseBiasedLocking -XX:BiasedLockingBulkRebiasThreshold=2 -XX:BiasedLockingBulkRevokeThreshold=4 -XX:BiasedLockingDecayTime=500
// A revocation long after the last bulk rebias counts as the first again, so the class is rebiased once more instead of
// losing its bias. After four bulk rebiases the epoch is back at 0, and an idle bias from the start is valid again.
import java.lang.reflect.Field;
import sun.misc.Unsafe;

public class BiasDecay {
    static class Item {}

    static Unsafe unsafe;

    static String describe(Object o) {
        long word = unsafe.getLong(o, 0L);
        if ((word & 7) != 5) return (word & 3) == 0 ? "thin" : "not biasable";
        return (word >>> 10 == 0 ? "biasable" : "biased") + ", epoch " + (word >>> 8 & 3);
    }

    static void revokeOne() {
        Item item = new Item();
        synchronized (item) {
            item.notify();
        }
    }

    public static void main(String[] args) throws Exception {
        Field field = Unsafe.class.getDeclaredField("theUnsafe");
        field.setAccessible(true);
        unsafe = (Unsafe) field.get(null);

        Item old = new Item();
        synchronized (old) {
            System.out.println("old: " + describe(old));
        }
        for (int round = 0; round < 4; round++) {
            if (round > 0) Thread.sleep(510);
            revokeOne();
            System.out.println("after one revocation: " + describe(new Item()));
            revokeOne();
            System.out.println("after two: " + describe(new Item()));
        }
        Thread other = new Thread(() -> {
            synchronized (old) {
                System.out.println("old, locked by another thread: " + describe(old));
            }
        });
        other.start();
        other.join();
    }
}
