// compiles: ArrayCopies::bytes ArrayCopies::longs ArrayCopies::clones
// Copies of every small size and overlap, and each way in which one can fail, after the code has been compiled.
import java.util.Arrays;

public class ArrayCopies {
    enum Suit { CLUBS, HEARTS, SPADES }

    static void bytes(byte[] from, int start, byte[] to, int at, int count) { System.arraycopy(from, start, to, at, count); }
    static void longs(long[] from, int start, long[] to, int at, int count) { System.arraycopy(from, start, to, at, count); }

    static int clones(int[] numbers, int index) {
        Suit[] suits = Suit.values();
        suits[0] = suits[index % 3];
        int[] copy = numbers.clone();
        copy[0]++;
        return suits[0].ordinal() + Suit.values()[0].ordinal() + copy[0] + copy[copy.length - 1] + numbers[0];
    }

    static void fill(byte[] small, long[] big) {
        for (int i = 0; i < small.length; i++) big[i] = (small[i] = (byte) i) * 0x101010101L;
    }

    public static void main(String[] args) {
        long hash = 0;
        for (int count = 0; count < 80; count++) {
            for (int shift = 0; shift < 300; shift++) {
                byte[] small = new byte[120];
                long[] big = new long[120];
                fill(small, big);
                bytes(small, shift % 37, small, shift % 11, count);
                longs(big, shift % 11, big, shift % 37, count);
                hash = hash * 31 + Arrays.hashCode(small) + Arrays.hashCode(big) + clones(new int[] {count, shift}, shift);
            }
        }
        System.out.println(hash);
        byte[] ten = new byte[10];
        int[][] ranges = {{-1, 0, 1}, {0, -1, 1}, {0, 0, -1}, {5, 0, 6}, {0, 5, 6}, {10, 10, 0}, {11, 0, 0},
                {Integer.MAX_VALUE, 0, 2}, {2, 2, Integer.MAX_VALUE}};
        for (int[] range : ranges) {
            try {
                bytes(ten, range[0], ten, range[1], range[2]);
                System.out.println("copied");
            } catch (IndexOutOfBoundsException e) {
                System.out.println(e.getMessage());
            }
        }
        try {
            longs(new long[1], 0, null, 0, 0);
        } catch (NullPointerException e) {
            System.out.println("null");
        }
    }
}
