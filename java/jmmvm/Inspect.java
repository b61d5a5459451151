package jmmvm;

import java.util.Objects;

/**
 * Shows what the VM knows about an object, without changing it: nothing here locks, hashes or revokes a bias. It works
 * on jmmvm only, which puts it on the class path of every program that is run from source.
 *
 * <pre>{@code
 * synchronized (account) {
 *     assert Inspect.state(account) == Inspect.State.BIASED;
 *     System.out.println(Inspect.header(account));
 * }
 * }</pre>
 */
public final class Inspect {
    private Inspect() {}

    /** What the low bits of the mark word say. */
    public enum State {
        /** {@code 101} with no owner yet, also called anonymously biased. */
        BIASABLE,
        /** {@code 101} with an owner, who may or may not be inside. */
        BIASED,
        /** {@code 001}: not held, and not biasable. */
        UNLOCKED,
        /** {@code 00}: the word points at the holder's lock record. */
        THIN,
        /** {@code 10}: the word points at a monitor, which may or may not be held. */
        INFLATED
    }

    /**
     * An object's header at one moment. The age and the hash are read from wherever a lock has displaced them to.
     *
     * @param word the mark word itself
     * @param age how many young collections the object has survived, up to 15
     * @param hash the identity hash, or 0 if nobody has asked for it yet
     * @param epoch of the bias; 0 in the other states
     * @param biasOwner null unless the state is {@code BIASED} and that thread is alive
     * @param holder the thread that is inside the lock, or null
     */
    public record Header(long word, State state, int age, int hash, int epoch, Thread biasOwner, Thread holder) {
        /** For example {@code 0x0000000000000405 101 biased to main, epoch 0, held by main, age 0}. */
        @Override
        public String toString() {
            StringBuilder text = new StringBuilder();
            text.append(String.format("0x%016x %d%d%d ", word, word >> 2 & 1, word >> 1 & 1, word & 1));
            String owner = biasOwner != null ? biasOwner.getName() : "a thread that has ended";
            text.append(switch (state) {
                case BIASABLE -> "biasable, epoch " + epoch;
                case BIASED -> "biased to " + owner + ", epoch " + epoch;
                case UNLOCKED -> "unlocked";
                case THIN -> "thin";
                case INFLATED -> "inflated";
            });
            if (holder != null) text.append(", held by ").append(holder.getName());
            if (hash != 0) text.append(String.format(", hash 0x%08x", hash));
            return text.append(", age ").append(age).toString();
        }
    }

    /** Where an object's bytes go. {@code toString} gives the table that {@code jmmvm layout} prints. */
    public static final class Layout {
        private final Class<?> type;
        private final long size;
        private final String table;

        private Layout(Class<?> type, Object instance) {
            this.type = type;
            size = layoutSize(type, instance);
            table = layoutTable(type, instance);
        }

        /** In bytes, with the header and the alignment. */
        public long size() {
            return size;
        }

        /** Of the instance field with this name, declared or inherited. */
        public int offsetOf(String field) {
            int offset = fieldOffset(type, Objects.requireNonNull(field, "field"));
            if (offset < 0) throw new IllegalArgumentException(type.getName() + " has no instance field " + field);
            return offset;
        }

        @Override
        public String toString() {
            return table;
        }
    }

    /** Stops all threads for a moment, so that the parts of the answer fit together. */
    public static Header header(Object object) {
        long[] words = new long[2];
        Thread[] threads = new Thread[2];
        readHeader(Objects.requireNonNull(object, "object"), words, threads);
        State state = stateOf(words[0]);
        boolean hasBias = state == State.BIASABLE || state == State.BIASED;
        long plain = words[1];
        return new Header(words[0], state, (int) (plain >>> 3) & 0b1111, hasBias ? 0 : (int) (plain >>> 8),
                hasBias ? (int) (plain >>> 8) & 0b11 : 0, threads[0], threads[1]);
    }

    /** Only reads the mark word, so it is cheap enough to poll. */
    public static State state(Object object) {
        return stateOf(markWord(Objects.requireNonNull(object, "object")));
    }

    /** The count that leads to a bulk rebias and a bulk revoke. It is for exactly this class, and may decay. */
    public static int revocations(Class<?> type) {
        return revocationCount(Objects.requireNonNull(type, "type"));
    }

    /** Of this very object, be it an array or a {@code Class}. */
    public static Layout layout(Object object) {
        return new Layout(Objects.requireNonNull(object, "object").getClass(), object);
    }

    /** Of the instances of a class, which is not initialised for it. An array counts as empty. */
    public static Layout instanceLayout(Class<?> type) {
        if (type.isPrimitive() || type.isInterface()) throw new IllegalArgumentException(type + " has no instances");
        return new Layout(type, null);
    }

    private static State stateOf(long word) {
        if ((word & 0b11) == 0b00) return State.THIN;
        if ((word & 0b11) == 0b10) return State.INFLATED;
        if ((word & 0b100) == 0) return State.UNLOCKED;
        return word >>> 10 == 0 ? State.BIASABLE : State.BIASED;
    }

    private static native long markWord(Object object);

    /** Fills in the mark word and the undisplaced header; the owner of the bias and the holder. */
    private static native void readHeader(Object object, long[] words, Thread[] threads);

    private static native int revocationCount(Class<?> type);

    private static native long layoutSize(Class<?> type, Object instanceOrNull);

    private static native String layoutTable(Class<?> type, Object instanceOrNull);

    /** -1 if there is no such field. */
    private static native int fieldOffset(Class<?> type, String name);
}
