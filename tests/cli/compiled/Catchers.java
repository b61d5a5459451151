// Loops that end early only if another thread writes between two of their accesses.
public class Catchers {
    static int value;
    static int divisor = 1;
    static int[] countdown = new int[100_000];
    static volatile int rounds;

    static synchronized void set(int given) { value = given; }
    static synchronized int get() { return value; }

    static void ownWrite() { do { value = 1; } while (value == 1 && ++rounds < 100_000); }
    static void twoReads() { while (value == value && ++rounds < 200_000) {} }
    static void twoSections() { do { set(1); } while (get() == 1 && ++rounds < 300_000); }
    // Only an exception ends it.
    static void checkThenAct() { for (int i = 0; ; i += rounds >>> 31 | 1) countdown[i] = divisor != 0 ? 100 / divisor : 0; }

    public static void main(String[] args) {
        ownWrite();
        twoReads();
        twoSections();
        try {
            checkThenAct();
        } catch (ArrayIndexOutOfBoundsException expected) {
            // No other thread has cleared the divisor.
        }
    }
}
