package org.openjdk.jcstress.util;

import java.lang.reflect.Field;
import sun.misc.Unsafe;

/** Where jcstress tests get their fences and raw accesses from. */
public final class UnsafeHolder {
    public static final Unsafe UNSAFE = find();

    private UnsafeHolder() {}

    private static Unsafe find() {
        try {
            Field field = Unsafe.class.getDeclaredField("theUnsafe");
            field.setAccessible(true);
            return (Unsafe) field.get(null);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }
}
