// Each thread reads one variable and then writes the other. Can both reads see the writes that come after them?
//
//     jmmvm explore --reads=future samples/LoadBuffering.java          # yes: a = 1, b = 1
//     jmmvm explore --reads=future samples/LoadBuffering.java copy     # no: the 1 would come out of thin air
//
// `y = 1` does not depend on the read before it, so a compiler or a CPU may make it first. `y = a` does.
public class LoadBuffering {
    static int x, y, a, b;

    public static void main(String[] args) throws InterruptedException {
        boolean copies = args.length > 0;
        if (copies && !args[0].equals("copy")) throw new IllegalArgumentException(args[0] + " is not copy");
        Thread one = new Thread(() -> {
            a = x;
            y = copies ? a : 1;
        }, "one");
        Thread two = new Thread(() -> {
            b = y;
            x = b;
        }, "two");
        one.start();
        two.start();
        one.join();
        two.join();
        System.out.println("a = " + a + ", b = " + b);
    }
}
