// flags: -Xbatch
// compiles: ClassTests::isInstance ClassTests::casts ClassTests::stores
// Checks type tests against a class that is no constant, for each kind of class and of object.
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.List;

public class ClassTests {
    static final Object[] OBJECTS = {
        null, "text", 1, true, new Object(), new ArrayList<>(), new int[1], new int[1][1], new Object[1], new String[1],
        new Runnable[1]};
    static final Class<?>[] CLASSES = {
        Object.class, String.class, Number.class, List.class, Cloneable.class, int.class, boolean.class, void.class,
        int[].class, Object[].class, Runnable[].class, Comparable[].class, Cloneable[].class};

    static boolean isInstance(Class<?> type, Object object) { return type.isInstance(object); }
    static boolean isInt(Object object) { return int.class.isInstance(object); }

    static boolean casts(Class<?> type, Object object) {
        try {
            return type.cast(object) == object;
        } catch (ClassCastException e) {
            return false;
        }
    }

    static boolean stores(Object[] array, Object object) {
        try {
            array[0] = object;
            return true;
        } catch (ArrayStoreException e) {
            return false;
        }
    }

    public static void main(String[] args) {
        // A cast that has never failed is compiled as a guard.
        for (int round = 0; round < 5000; round++) casts(CLASSES[round & 1], "text");
        System.out.println(casts(int.class, 1));
        for (Class<?> type : CLASSES) {
            Object[] array = (Object[]) Array.newInstance(type.isPrimitive() ? Object.class : type, 1);
            StringBuilder counts = new StringBuilder(type.getName());
            for (Object object : OBJECTS) {
                int count = 0;
                for (int round = 0; round < 100; round++) {
                    if (isInstance(type, object)) count += 1;
                    if (casts(type, object)) count += 1000;
                    if (stores(array, object)) count += 1_000_000;
                    if (isInt(object)) count = -1;
                }
                counts.append(' ').append(count);
            }
            System.out.println(counts);
        }
    }
}
