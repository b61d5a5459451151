// compiles: WholeRemainders::remainders
// Compiled code takes the remainder of whole floating-point numbers as integers, which have no -0, NaN or infinity.
public class WholeRemainders {
    static final double[] VALUES = {0.0, -0.0, 1, -1, 3, -6, 1000, 2.5, -7.25, 16777217, 0x1p53 + 2, 0x1p62 - 1024, 0x1p62,
        -0x1p63, 1e300, Double.MIN_VALUE, Double.NaN, Double.NEGATIVE_INFINITY};

    static long remainders(double dividend, double divisor) {
        return Double.doubleToLongBits(dividend % divisor) * 31 + Float.floatToIntBits((float) dividend % (float) divisor);
    }

    public static void main(String[] args) {
        for (int round = 0; round < 12; round++) {
            long hash = 0;
            for (double dividend : VALUES) {
                for (double divisor : VALUES) hash = hash * 131 + remainders(dividend, divisor);
            }
            System.out.println(hash);
        }
    }
}
