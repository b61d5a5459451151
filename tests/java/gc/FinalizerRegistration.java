// JLS 12.6.1: an object is finalized only if Object's constructor has completed on it, or if it is a clone.
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.concurrent.atomic.AtomicInteger;

public class FinalizerRegistration {
    static final AtomicInteger finalized = new AtomicInteger();

    static class Base implements Cloneable, Serializable {
        Base() {}

        Base(boolean failsBefore, boolean failsAfter) {
            this(require(!failsBefore));
            require(!failsAfter);
        }

        private Base(int checked) {}

        static int require(boolean condition) {
            if (!condition) throw new IllegalStateException();
            return 0;
        }
    }

    static class Counted extends Base {
        Counted() {}
        Counted(boolean failsBefore, boolean failsAfter) { super(failsBefore, failsAfter); }

        Object copy() throws CloneNotSupportedException { return clone(); }

        @Override
        @SuppressWarnings({"deprecation", "removal"})
        protected void finalize() { finalized.incrementAndGet(); }
    }

    interface Action { void run() throws Exception; }

    @SuppressWarnings("removal")
    static void count(String what, int times, Action action) throws Exception {
        for (int i = 0; i < times; i++) {
            try {
                action.run();
            } catch (IllegalStateException e) {
                continue;
            }
        }
        System.gc();
        // The references reach the finalizer's queue through another thread.
        int expected = what.equals("fails before") || what.equals("no finalizer") ? 0 : times;
        do System.runFinalization();
        while (finalized.get() < expected);
        System.out.println(what + ": " + finalized.getAndSet(0));
    }

    static final Counted ORIGINAL = new Counted();

    public static void main(String[] args) throws Exception {
        count("no finalizer", 3000, () -> new Base(false, false));
        count("fails before", 20, () -> new Counted(true, false));
        count("fails after", 20, () -> new Counted(false, true));
        count("constructed", 3000, () -> new Counted(false, false));
        count("empty constructors", 3000, Counted::new);
        count("cloned", 20, ORIGINAL::copy);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(ORIGINAL);
        }
        count("deserialised", 2, () -> new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject());
    }
}
