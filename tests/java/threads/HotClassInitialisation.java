// A class's initialiser uses its own members through other classes' code until that is linked and hot. Another thread
// that then runs the very same instructions must still wait for the initialiser to finish (JLS 12.4.2).
public class HotClassInitialisation {
    static class Reader {
        static int field() { return Slow.value; }
        static int method() { return Slow.twice(); }
        static int instance() { return new Slow().copy; }
        static int broken() { return Broken.value; }
    }

    static final int[] seen = new int[3];
    static final Thread[] readers = {
        new Thread(() -> seen[0] = Reader.field()),
        new Thread(() -> seen[1] = Reader.method()),
        new Thread(() -> seen[2] = Reader.instance()),
    };

    static class Slow {
        static int value = 1;
        final int copy = value;

        static int twice() { return 2 * value; }

        static {
            int sum = 0;
            for (int i = 0; i < 2000; i++) sum += Reader.field() + Reader.method() + Reader.instance();
            for (Thread reader : readers) reader.start();
            try {
                Thread.sleep(100); // Time for the readers to go wrong; the result does not depend on it.
            } catch (InterruptedException e) {
                throw new AssertionError(e);
            }
            value = sum;
        }
    }

    static class Broken {
        static int value = 1;

        static {
            int sum = 0;
            for (int i = 0; i < 2000; i++) sum += Reader.broken();
            if (sum > 0) throw new IllegalStateException("after " + sum);
        }
    }

    public static void main(String[] args) throws InterruptedException {
        System.out.println(Reader.field());
        for (Thread reader : readers) reader.join();
        System.out.println(java.util.Arrays.toString(seen));
        for (int attempt = 0; attempt < 2; attempt++) {
            try {
                System.out.println(Reader.broken());
            } catch (LinkageError e) {
                System.out.println(e);
            }
        }
    }
}
