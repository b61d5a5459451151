// Profiles, shortcuts and compiled code have met classes that are then unloaded, and whose addresses others take over.
// also: -Xbatch -XX:CompileThreshold=100
// also: -Xbatch -XX:CompileThreshold=100 -XX:+DeoptimizeALot --gc-stress
import java.lang.ref.WeakReference;
import java.util.function.IntSupplier;

public class CodeOfUnloadedClasses {
    public static class One implements IntSupplier {
        @Override
        public int getAsInt() { return 1; }
    }

    public static class Two implements IntSupplier {
        @Override
        public int getAsInt() { return 2; }
    }

    public static class Own implements IntSupplier {
        static final int[] CALLS = {0};

        @Override
        public int getAsInt() {
            if (++CALLS[0] == 2900) System.gc();
            return CALLS[0] & 3;
        }
    }

    static int ask(IntSupplier supplier) { return supplier.getAsInt(); }

    static WeakReference<Class<?>> use(String name) throws ReflectiveOperationException {
        IntSupplier supplier = Isolating.instanceOf("CodeOfUnloadedClasses$" + name, IntSupplier.class);
        int sum = 0;
        for (int i = 0; i < 3000; i++) sum += ask(supplier);
        System.out.print(name + " " + sum);
        return new WeakReference<>(supplier.getClass());
    }

    public static void main(String[] args) throws ReflectiveOperationException {
        for (int round = 0; round < 12; round++) {
            WeakReference<Class<?>> used = use(new String[] {"One", "Two", "Own"}[round % 3]);
            System.gc();
            System.out.println(", unloaded " + (used.get() == null));
        }
    }
}
