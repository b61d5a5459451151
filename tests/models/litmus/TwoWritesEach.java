// sc: x=1 y=2 | x=2 y=1 | x=2 y=2
// tso: x=1 y=2 | x=2 y=1 | x=2 y=2
// jmm: x=1 y=1 | x=1 y=2 | x=2 y=1 | x=2 y=2
// Of two racing writes neither hides the other, so a read after both joins may see either.

public class TwoWritesEach {
    static int x, y;

    public static void main(String[] args) throws InterruptedException {
        Thread t1 = new Thread(() -> { x = 1; y = 2; });
        Thread t2 = new Thread(() -> { y = 1; x = 2; });
        t1.start();
        t2.start();
        t1.join();
        t2.join();
        System.out.println("x=" + x + " y=" + y);
    }
}
