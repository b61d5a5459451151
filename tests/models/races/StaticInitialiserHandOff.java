// races: none
// Calling a static method orders the caller after the initialiser.

public class StaticInitialiserHandOff {
    static int value;

    static class Setup {
        static {
            value = 1;
        }

        static void ensure() { }
    }

    static void use() {
        Setup.ensure();
        if (value != 1) throw new IllegalStateException();
    }

    public static void main(String[] args) throws Exception {
        Thread t1 = new Thread(StaticInitialiserHandOff::use);
        Thread t2 = new Thread(StaticInitialiserHandOff::use);
        t1.start();
        t2.start();
        t1.join();
        t2.join();
    }
}
