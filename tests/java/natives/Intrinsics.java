// Checks that the library methods which the VM replaces for speed give their bytecode's results, exceptions and traces.
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;

public class Intrinsics {
    static void fails(Runnable action) {
        try {
            action.run();
            System.out.println("no exception");
        } catch (RuntimeException e) {
            System.out.println(e + " " + Arrays.toString(e.getStackTrace()));
        }
    }

    static void strings() {
        String[] texts = {"", "a", "ab", "abab", "b\u00ff", "\u00ff", "\0", "\u4e2d", "ab\u4e2dab", "\u6162", "\ud83d\ude00", "f5a5a608"};
        for (String text : texts) {
            StringBuilder line = new StringBuilder().append(text.length()).append(' ').append(text.hashCode()).append(text.hashCode());
            for (String other : texts) {
                line.append(' ').append(text.equals(new String(other.toCharArray()))).append(text.compareTo(other)).append(text.indexOf(other));
                for (int from : new int[] {Integer.MIN_VALUE, -1, 0, 1, 3, 4, 5, Integer.MAX_VALUE}) {
                    int character = other.isEmpty() ? -1 : other.codePointAt(0);
                    line.append(text.indexOf(other, from)).append(text.startsWith(other, from) ? 'y' : 'n')
                        .append(text.indexOf(character, from)).append(text.lastIndexOf(character, from));
                }
                line.append(text.concat(other).substring(text.length()).equals(other));
            }
            for (String charset : new String[] {"UTF-8", "ISO-8859-1", "US-ASCII"}) {
                byte[] bytes = text.getBytes(Charset.forName(charset));
                line.append(Arrays.toString(bytes)).append(new String(bytes, Charset.forName(charset)).hashCode());
            }
            System.out.println(line + " " + text.equals(null) + text.equals(line));
        }
        fails(() -> "abc".charAt(3));
        fails(() -> "\u4e2d".charAt(-1));
        fails(() -> "abc".compareTo(null));
        fails(() -> "abc".startsWith(null));
        fails(() -> "abc".indexOf(null));
        fails(() -> "abc".indexOf(null, 1));
    }

    static void arrays() {
        for (int length = 0; length < 20; length++) {
            byte[] bytes = new byte[length];
            char[] chars = new char[length];
            double[] doubles = new double[length];
            Arrays.fill(doubles, Double.NaN);
            StringBuilder line = new StringBuilder();
            for (int at = 0; at <= length; at++) {
                byte[] otherBytes = bytes.clone();
                char[] otherChars = chars.clone();
                double[] otherDoubles = doubles.clone();
                Arrays.fill(otherBytes, at, length, (byte) -1);
                Arrays.fill(otherChars, at, length, '\u0100');
                Arrays.fill(otherDoubles, 0, at, Double.longBitsToDouble(0x7ff8000000000001L));
                Arrays.fill(otherDoubles, at, length, 0);
                line.append(Arrays.mismatch(bytes, otherBytes)).append(Arrays.compare(chars, otherChars))
                    .append(Arrays.mismatch(doubles, otherDoubles)).append(' ');
            }
            System.out.println(line);
        }
        String[] names = new String[3];
        Arrays.fill(names, 1, 3, "x");
        System.out.println(Arrays.toString(names));
        fails(() -> Arrays.fill((int[]) null, 0));
        fails(() -> Arrays.fill(new long[2], 2, 1, 0));
        fails(() -> Arrays.fill(new float[2], 0, 3, 0));
        fails(() -> Arrays.fill(names, (Object) 1));
    }

    static void numbers() {
        for (long value : new long[] {0, 1, -1, 9, 10, -100, 0x80, Integer.MIN_VALUE, Integer.MAX_VALUE, Long.MIN_VALUE, Long.MAX_VALUE}) {
            int low = (int) value;
            System.out.println(Long.toString(value) + " " + Integer.toString(low) + " " + Long.bitCount(value) + " " + Integer.bitCount(low) + " "
                + Long.numberOfLeadingZeros(value) + " " + Integer.numberOfLeadingZeros(low) + " " + Long.numberOfTrailingZeros(value) + " "
                + Integer.numberOfTrailingZeros(low) + " " + Long.reverseBytes(value) + " " + Integer.reverseBytes(low) + " "
                + Math.multiplyHigh(value, Long.MIN_VALUE + 3));
        }
        double[] special = {0, -0.0, 1, -1, Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY};
        for (double x : special) {
            System.out.println(Math.sqrt(x) + " " + Math.log(x) + " " + Math.log10(x) + " " + Math.exp(x * 1000) + " " + Math.sin(x * 0) + " " + Math.tan(x * 0));
            for (double y : special) System.out.print(Math.pow(x, y) + " " + Math.pow(x * 2, y * 3) + " " + Math.fma(x, y, -0.0) + " ");
        }
        for (double x : new double[] {-2.5, -0.5, -0.1, 0.5, 1.5, 0x1p52 + 1}) {
            System.out.println(Math.floor(x) + " " + Math.ceil(x) + " " + Math.rint(x) + " " + Math.fma((float) x, 0.1f, 1f));
        }
        for (int n = 0; n <= 22; n++) System.out.print(Math.log10(Math.pow(10, n)) + " ");
        System.out.println();
        near("sin", Math::sin, StrictMath::sin);
        near("cos", Math::cos, StrictMath::cos);
        near("tan", Math::tan, StrictMath::tan);
        near("exp", Math::exp, StrictMath::exp);
        near("log", Math::log, StrictMath::log);
        near("log10", Math::log10, StrictMath::log10);
        near("pow", x -> Math.pow(x, 1.7), x -> StrictMath.pow(x, 1.7));
    }

    static void near(String name, DoubleUnaryOperator fast, DoubleUnaryOperator strict) {
        Random random = new Random(1);
        boolean close = true;
        for (int i = 0; i < 500; i++) {
            double x = random.nextDouble() * 100, expected = strict.applyAsDouble(x);
            close &= Math.abs(fast.applyAsDouble(x) - expected) <= Math.ulp(expected);
        }
        System.out.println(name + " within an ulp: " + close);
    }

    public static void main(String[] args) {
        strings();
        arrays();
        numbers();
    }
}
