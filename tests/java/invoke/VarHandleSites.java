// VarHandle calls, whose sites specialise on the first handle: every way in which a later call can miss that guess.
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;

public class VarHandleSites {
    static class Holder {
        static long total;
        static String label = "label";
        final int fixed = Integer.parseInt("6");
        boolean z; byte b; char c; short s; int i, other; long j; float f; double d;
        String text; CharSequence chars; Object any;
    }

    static VarHandle field(String name) {
        try {
            return MethodHandles.lookup().unreflectVarHandle(Holder.class.getDeclaredField(name));
        } catch (ReflectiveOperationException e) {
            throw new AssertionError(e);
        }
    }

    static final VarHandle Z = field("z"), B = field("b"), C = field("c"), S = field("s"), I = field("i"), J = field("j"),
            F = field("f"), D = field("d"), TEXT = field("text"), CHARS = field("chars"), ANY = field("any"),
            FIXED = field("fixed"), TOTAL = field("total"), LABEL = field("label");
    static final VarHandle LONGS = MethodHandles.arrayElementVarHandle(long[].class);
    static final VarHandle BYTES = MethodHandles.arrayElementVarHandle(byte[].class);
    static final VarHandle NUMBERS = MethodHandles.arrayElementVarHandle(Number[].class);
    static final VarHandle BIG_INTS = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);
    static final VarHandle BIG_CHARS = MethodHandles.byteArrayViewVarHandle(char[].class, ByteOrder.BIG_ENDIAN);
    static final VarHandle LITTLE_LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    static void show(Callable<Object> action) {
        try {
            System.out.println(action.call());
        } catch (NullPointerException e) {
            System.out.println(e.getClass());
        } catch (Exception e) {
            System.out.println(e);
        }
    }

    public static void main(String[] args) {
        modes(new Holder());
        conversions(new Holder());
        changingHandles(new Holder());
        references(new Holder());
        arrays();
        views();
    }

    static void modes(Holder h) {
        I.set(h, 1); System.out.println((int) I.get(h));
        I.setOpaque(h, 2); System.out.println((int) I.getOpaque(h));
        I.setRelease(h, 3); System.out.println((int) I.getAcquire(h));
        I.setVolatile(h, 4); System.out.println((int) I.getVolatile(h));
        System.out.println(List.of(I.compareAndSet(h, 0, 5), I.compareAndSet(h, 4, 5), (int) I.compareAndExchange(h, 5, 6),
                (int) I.compareAndExchangeAcquire(h, 0, 1), (int) I.compareAndExchangeRelease(h, 6, 7),
                I.weakCompareAndSetPlain(h, 0, 1), I.weakCompareAndSetRelease(h, 0, 1), (int) I.getAndSetAcquire(h, 8),
                (int) I.getAndAddRelease(h, 4), (int) I.getAndBitwiseOr(h, 3), (int) I.getAndBitwiseAndAcquire(h, 6),
                (int) I.getAndBitwiseXorRelease(h, -1), h.i));
        while (!I.weakCompareAndSet(h, h.i, 9)) Thread.onSpinWait();
        System.out.println(List.of(h.i, Z.compareAndSet(h, false, true), (boolean) Z.getAndBitwiseXor(h, true), h.z,
                (byte) B.getAndAdd(h, (byte) -2), h.b, (int) (char) C.getAndSet(h, 'x'), h.c,
                (short) S.compareAndExchange(h, (short) 0, (short) -5), h.s, F.compareAndSet(h, -0f, 1f),
                (double) D.getAndAdd(h, 0.5), h.d, (long) TOTAL.getAndAdd(1L << 40), Holder.total,
                LABEL.compareAndSet("label", "new"), Holder.label, (int) FIXED.getVolatile(h)));
        show(() -> FIXED.compareAndSet(h, 6, 7));
        show(() -> TEXT.getAndAdd(h, "x"));
        show(() -> (float) F.getAndBitwiseOr(h, 1f));
    }

    static void conversions(Holder h) {
        J.getAndAdd(h, -1);
        D.set(h, 'a');
        ANY.set(h, 5);
        show(() -> List.of((double) J.get(h), (Object) J.get(h), (Number) D.get(h), (long) ANY.get(h)));
        show(() -> I.compareAndSet(h, Integer.valueOf(0), (Object) (short) 3) + " " + h.i);
        show(() -> (int) J.get(h));
        show(() -> (Long) I.get(h));
        show(() -> I.getAndSet(h, 1L));
        show(() -> I.getAndSet(h, (Object) null));
        show(() -> I.get());
        show(() -> I.get(h, 1));
        show(() -> I.get(1));
        show(() -> LONGS.get(new long[1], 0L));
    }

    static int read(VarHandle handle, Object holder) { return (int) handle.get(holder); }

    static void changingHandles(Holder h) {
        h.i = 1; h.other = 2; h.b = 3;
        for (VarHandle handle : Arrays.asList(I, field("other"), B, J, TOTAL, I.withInvokeExactBehavior(), null, I)) {
            show(() -> read(handle, h));
        }
        show(() -> read(I, null));
        show(() -> read(I, "no holder"));
        show(() -> (int) I.get((Holder) null));
        VarHandle exact = I.withInvokeExactBehavior();
        show(() -> (int) exact.get(h));
        show(() -> (long) exact.get(h));
    }

    static void references(Holder h) {
        for (Object value : Arrays.asList("a", null, new StringBuilder("b"), 1)) {
            show(() -> TEXT.getAndSet(h, value) + " " + h.text);
            show(() -> CHARS.compareAndSet(h, h.chars, value) + " " + h.chars);
            show(() -> TEXT.compareAndSet(h, value, "c"));
            h.any = value;
            show(() -> (String) ANY.get(h));
            show(() -> (CharSequence) ANY.getAcquire(h));
        }
    }

    static void arrays() {
        long[] longs = {1, 2};
        byte[] bytes = {3, 4};
        for (int index : new int[] {0, 1, 2, -1, Integer.MIN_VALUE, Integer.MAX_VALUE}) {
            show(() -> (long) LONGS.getAndAdd(longs, index, 10L) + " " + Arrays.toString(longs));
            show(() -> (byte) BYTES.getVolatile(bytes, index));
        }
        for (Object array : Arrays.asList(new Number[1], new Integer[1], new Double[1], new Object[1], longs, null)) {
            show(() -> NUMBERS.compareAndSet(array, 0, null, 5) + " " + NUMBERS.get(array, 0));
        }
        show(() -> NUMBERS.getAndSet(new Number[1], 0, (Object) "text"));
    }

    static void views() {
        byte[] bytes = new byte[10];
        for (int index : new int[] {1, 2, 3, 6, 7, 8, 9, -1}) {
            show(() -> {
                BIG_INTS.set(bytes, index, 0x81020304);
                return Arrays.toString(bytes) + (int) BIG_INTS.get(bytes, index);
            });
            show(() -> (long) LITTLE_LONGS.get(bytes, index));
            show(() -> (int) BIG_CHARS.get(bytes, index));
        }
        show(() -> (int) BIG_INTS.getVolatile(bytes, 1));
        show(() -> (int) BIG_INTS.getAndAdd(bytes, 4, 1));
    }
}
