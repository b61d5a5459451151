// sc: r1=-1 | r1=2
// tso: r1=-1 | r1=2
// jmm: r1=-1 | r1=1 | r1=2
// A final field vouches only for what was written before the constructor ended.

public class FinalArrayChangedLater {
    static class Box {
        final int[] values = {1};
    }

    static Box shared;
    static int r1;

    public static void main(String[] args) throws Exception {
        Thread t1 = new Thread(() -> {
            Box box = new Box();
            box.values[0] = 2;
            shared = box;
        });
        Thread t2 = new Thread(() -> {
            Box box = shared;
            r1 = box == null ? -1 : box.values[0];
        });
        t1.start();
        t2.start();
        t1.join();
        t2.join();
        System.out.println("r1=" + r1);
    }
}
