// The VM runs some of the library's methods in C++ or in place. Compiled code must see what they write, though it has
// read or written the same variable just before.
// compiles: LibraryWrites::run LibraryWrites::digitsInLoop
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.IntUnaryOperator;

public class LibraryWrites {
    static final StringBuilder LATIN1 = new StringBuilder("0123456789"), UTF16 = new StringBuilder("\u4e00123456789");
    static final int[] INTS = new int[4], SOURCE = {5, 6, 7, 8};
    static final char[] CHARS = new char[4];
    static final byte[] BYTES = new byte[8];
    static final ByteBuffer BUFFER = ByteBuffer.wrap(BYTES);
    static final AtomicIntegerArray ATOMICS = new AtomicIntegerArray(2);

    static int appendInt(int i) {
        StringBuilder text = new StringBuilder();
        text.append('x');
        int before = text.charAt(0);
        text.setLength(0);
        return before * 256 + text.append(i).charAt(0);
    }

    static int appendLong(int i) {
        StringBuilder text = LATIN1;
        int before = text.charAt(0);
        text.setLength(0);
        return before * 256 + text.append(i * 7L).charAt(0);
    }

    static int digitsInLoop(int i) {
        StringBuilder text = LATIN1;
        int sum = 0;
        for (int round = 0; round < 10; round++) {
            text.setLength(0);
            sum = sum * 3 + text.append(i % 7 + round).charAt(0);
        }
        return sum;
    }

    static int wideCharacters(int i) {
        int before = UTF16.charAt(1);
        UTF16.setCharAt(1, (char) i);
        return before * 31 + UTF16.charAt(1);
    }

    static int fill(int i) { INTS[1] = -1; Arrays.fill(INTS, i); return INTS[1]; }
    static int copy(int i) { INTS[1] = -1; System.arraycopy(SOURCE, i & 1, INTS, 0, 3); return INTS[1]; }
    static int getChars(int i) { CHARS[0] = '?'; "abcd".getChars(i & 3, 4, CHARS, 0); return CHARS[0]; }
    static int buffer(int i) { BYTES[3] = 1; BUFFER.putInt(0, i); BYTES[2] ^= 1; return BYTES[3] + BUFFER.getInt(0); }
    static int atomics(int i) { ATOMICS.setPlain(0, 1); ATOMICS.addAndGet(0, i); return ATOMICS.getPlain(0); }

    static void run(String label, IntUnaryOperator operation) {
        long digest = 0;
        for (int i = 0; i < 10_000; i++) digest = 31 * digest + operation.applyAsInt(i);
        System.out.println(label + " " + digest);
    }

    public static void main(String[] args) {
        run("append an int", LibraryWrites::appendInt);
        run("append a long", LibraryWrites::appendLong);
        run("digits in a loop", LibraryWrites::digitsInLoop);
        run("wide characters", LibraryWrites::wideCharacters);
        run("fill", LibraryWrites::fill);
        run("copy", LibraryWrites::copy);
        run("getChars", LibraryWrites::getChars);
        run("buffer", LibraryWrites::buffer);
        run("atomics", LibraryWrites::atomics);
    }
}
