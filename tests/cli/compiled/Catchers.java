// Loops that end early only if another thread writes between two of their accesses.
public class Catchers {
    static int value;
    static volatile int rounds;

    static synchronized void set(int given) { value = given; }
    static synchronized int get() { return value; }

    static void ownWrite() { do { value = 1; } while (value == 1 && ++rounds < 100_000); }
    static void twoReads() { while (value == value && ++rounds < 200_000) {} }
    static void twoSections() { do { set(1); } while (get() == 1 && ++rounds < 300_000); }

    public static void main(String[] args) {
        ownWrite();
        twoReads();
        twoSections();
    }
}
