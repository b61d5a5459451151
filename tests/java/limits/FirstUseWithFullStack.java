// Each level of a full stack tries something that has not been linked yet, until there is room for it. A failure for
// want of stack is not remembered: only a LinkageError is (JVMS 5.4.3).
// flags: -Xss256k
public class FirstUseWithFullStack {
    interface Shape { default int sides() { return 0; } }
    static class Polygon implements Shape {}
    static class Square extends Polygon { @Override public int sides() { return 4; } }

    static int counter;

    static synchronized int locked() { return ++counter > 0 ? 1 : 0; }

    static int attempt(int what) {
        switch (what) {
            case 0: return "a string constant".length();
            case 1: return new long[2][3][4][1].length;
            case 2: return locked();
            case 3:
                try {
                    return 1 / (what - 3);
                } catch (ArithmeticException e) {
                    return -1;
                }
            default: return ((Shape) new Square()).sides();
        }
    }

    static int fromTheBottomUp(int what) {
        try {
            return fromTheBottomUp(what);
        } catch (StackOverflowError full) {
            return attempt(what);
        }
    }

    public static void main(String[] args) throws ClassNotFoundException {
        // The JDK's class loader initialises classes of its own on first use, and that must not be cut short.
        Class.forName("FirstUseWithFullStack$Shape");
        for (int what = 0; what < 5; what++) System.out.println(fromTheBottomUp(what));
    }
}
