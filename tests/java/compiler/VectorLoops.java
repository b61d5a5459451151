// flags: -Xbatch -XX:-UseOnStackReplacement
// compiles: VectorLoops::ints VectorLoops::dot VectorLoops::total
// Checks that loops over arrays give the same as one round at a time: at every length and offset, with overlapping
// arrays, and with lanes that overflow.
import java.util.Arrays;
import java.util.Random;

public class VectorLoops {
    static void ints(int[] to, int[] a, int[] b, int k, int from, int end) {
        for (int i = from; i < end; i++) to[i] = (a[i] * k + (b[i] >> 3) ^ a[i] << 29) - (b[i] >>> 33 & k | 5);
    }
    static void shifted(int[] to, int[] a, int offset, int n) { for (int i = 0; i < n; i++) to[i + 1] = a[i + offset] + 1; }
    static void runningSum(int[] a) { for (int i = 1; i < a.length; i++) a[i] += a[i - 1]; }
    static void swap(long[] a, long[] b, int n) {
        for (int i = 0; i < n; i++) { long kept = a[i]; a[i] = b[i] << 40; b[i] = kept - 0x1_0000_0001L; }
    }
    static void bytes(byte[] a, byte[] b, int k, int n) { for (int i = 0; i < n; i++) a[i] = (byte) (a[i] + b[i] ^ k); }
    static void halves(byte[] a, int n) { for (int i = 0; i < n; i++) a[i] = (byte) (a[i] + 200 >> 1); }
    static void chars(char[] a, int k, int n) { for (int i = 0; i < n; i++) a[i] = (char) ((byte) a[i] * k - 7); }
    static void shorts(short[] a, int k, int n) { for (int i = 0; i < n; i++) a[i] = (short) (a[i] * k - 7); }
    static void floats(float[] a, float[] b, float k, int n) { for (int i = 0; i < n; i++) a[i] = k / b[i] - a[i] * 0.1f; }
    static void smooth(double[] to, double[] a, int n) { for (int i = 1; i < n - 1; i++) to[i] = (a[i - 1] + a[i + 1]) / 3; }
    static void fill(double[] a, double value, int from) { for (int i = from; i < a.length; i++) a[i] = value; }
    static int dot(int[] a, int[] b, int sum, int from, int n) { for (int i = from; i < n; i++) sum += a[i] * b[i + 2]; return sum; }
    static long total(int[] a, int n) { long sum = 5; for (int i = 0; i < n; i++) sum += a[i]; return sum; }
    static long products(int[] a, int n) { long sum = 0; for (int i = 0; i < n; i++) sum += a[i] * 3; return sum; }
    static long parity(long[] a, char[] b, int n) { long bits = 0; for (int i = 0; i < n; i++) bits ^= a[i] - b[i]; return bits; }
    static int narrow(byte[] a, short[] b, char[] c, int n) { int sum = 0; for (int i = 0; i < n; i++) sum += (a[i] & 255) - b[i] * c[i] + a[i]; return sum; }
    static long widened(byte[] a, short[] b, int n) { long sum = 0; for (int i = 0; i < n; i++) sum += (long) a[i] - b[i]; return sum; }
    static int copyAndOr(int[] to, byte[] a, int n) { int any = 0; for (int i = 0; i < n; i++) any |= to[i] = a[i] << 3 & 0x5f8; return any; }
    static int prefixSums(int[] a, int n) { int sum = 0; for (int i = 0; i < n; i++) a[i] = sum += a[i]; return sum; }
    static int sumsBefore(int[] a, int n) { int sum = 0; for (int i = 0; i < n; i++) { int old = sum; sum += a[i]; a[i] = old; } return sum; }
    static long ofDoubles(double[] a, int n) { long sum = 0; for (int i = 0; i < n; i++) sum += (long) a[i]; return sum; }

    public static void main(String[] args) {
        Random random = new Random(1);
        int size = 150;
        long[] hashes = new long[7];
        for (int round = 0; round < 3000; round++) {
            int[] a = random.ints(size).toArray(), b = random.ints(size).toArray(), c = round % 7 == 6 ? a : new int[size];
            int n = random.nextInt(size - 10), k = random.nextInt();
            ints(c, a, b, k, random.nextInt(9), n);
            shifted(round % 3 == 0 ? b : c, b, random.nextInt(4), n);
            runningSum(a);
            long[] wide = random.longs(size).toArray(), other = round % 5 == 4 ? wide : random.longs(size).toArray();
            swap(wide, other, n);
            byte[] small = new byte[size], second = new byte[size];
            random.nextBytes(small);
            random.nextBytes(second);
            bytes(small, second, k, n);
            halves(second, n);
            char[] text = new char[size];
            short[] samples = new short[size];
            float[] x = new float[size], y = new float[size];
            for (int i = 0; i < size; i++) {
                text[i] = (char) a[i];
                samples[i] = (short) b[i];
                x[i] = a[i];
                y[i] = small[i];
            }
            chars(text, k, n);
            shorts(samples, k, n);
            floats(x, y, k, n);
            double[] levels = random.doubles(size).toArray(), smoothed = round % 4 == 3 ? levels : new double[size];
            smooth(smoothed, levels, n);
            fill(levels, -0.0, n);
            long[] sums = {dot(a, b, k, random.nextInt(9), n), total(a, n), products(a, n), parity(wide, text, n),
                narrow(small, samples, text, n), widened(small, samples, n), copyAndOr(c, small, n), prefixSums(b, n),
                sumsBefore(a, n), ofDoubles(levels, n)};
            Object[][] results = {{sums}, {a, b, c}, {wide, other}, {small, second}, {text, samples}, {x}, {levels, smoothed}};
            for (int i = 0; i < hashes.length; i++) hashes[i] = hashes[i] * 31 + Arrays.deepHashCode(results[i]);
        }
        System.out.println(Arrays.toString(hashes));
    }
}
