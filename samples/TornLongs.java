// Can a thread read a long that nobody wrote?
//
//     jmmvm explore --tear-longs samples/TornLongs.java             a plain long: half old and half new
//     jmmvm explore --tear-longs samples/TornLongs.java volatile    a volatile long: all old or all new
//
// A JVM may write a plain long or double as two 32-bit halves (JLS 17.7), and some 32-bit ones do. x86-64 never does,
// so the models split them only with --tear-longs. Volatile longs and all references are always whole.
public class TornLongs {
    static long plainValue;
    static volatile long volatileValue;

    public static void main(String[] args) {
        boolean useVolatile = args.length > 0;
        if (useVolatile && !args[0].equals("volatile")) throw new IllegalArgumentException("expected: volatile");

        new Thread(() -> {
            if (useVolatile) {
                volatileValue = 0x11111111_22222222L;
            } else {
                plainValue = 0x11111111_22222222L;
            }
        }, "writer").start();

        long seen = useVolatile ? volatileValue : plainValue;
        String high = Integer.toHexString((int) (seen >>> 32)), low = Integer.toHexString((int) seen);
        System.out.println("high half " + high + ", low half " + low);
    }
}
