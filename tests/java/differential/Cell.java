import java.util.Arrays;
import java.util.Random;
import java.util.function.IntUnaryOperator;

/**
 * What the programs of ProgramGenerator work on. The instances are simple enough for escape analysis. The static fields
 * are the programs' input: tame at first, so that the compiler bets on them, and then wild, so that it loses.
 */
public class Cell implements IntUnaryOperator {
    static final int TAME_LENGTH = 64, SMALL_LIMIT = 8, COLD_PATHS = 12;

    /** Below SMALL_LIMIT and not negative, while the input is tame. */
    public static int small0, small1, small2;
    /** Which of the cold paths are taken. None, while the input is tame. */
    public static int cold;
    public static Cell cell0, cell1;
    public static int[] arrayI;
    public static long[] arrayJ;
    public static float[] arrayF;
    public static double[] arrayD;
    public static byte[] arrayB;
    public static char[] arrayC;
    public static short[] arrayS;
    public static Cell[] arrayL;

    private static Random random;
    private static int rounds, tameRounds, tameClasses;
    private static long history;

    public boolean fieldZ;
    public byte fieldB;
    public char fieldC;
    public short fieldS;
    public int fieldI;
    public long fieldJ;
    public float fieldF;
    public double fieldD;
    public Cell fieldL;
    public volatile int volatileI;
    public volatile long volatileJ;
    public final int finalI;

    public static class Second extends Cell {
        public Second(int i, long j, Cell next) { super(i, j, next); }
        @Override public int applyAsInt(int operand) { return operand ^ fieldI++; }
        @Override public double mix(long j, double d) { return d - j; }
    }

    public static final class Third extends Second {
        public Third(int i, long j, Cell next) { super(i + 1, j, next); }
        @Override public synchronized int applyAsInt(int operand) { return 1000 / (operand & 31); }
        @Override public Cell step() { return new Cell(fieldI, fieldJ, this); }
    }

    public Cell(int i, long j, Cell next) {
        finalI = fieldI = i;
        fieldJ = j;
        fieldL = next;
    }

    @Override public int applyAsInt(int operand) { return operand - fieldI; }
    public double mix(long j, double d) { return fieldD += d + j; }
    public Cell step() { return fieldL; }
    public synchronized long add(long amount) { return fieldJ += amount; }
    public synchronized int element(int[] array, int index) { return fieldI = array[index]; }

    public static int digest(Cell cell) {
        if (cell == null) return -1;
        return cell.fieldB + cell.fieldC * 3 + cell.fieldS * 5 + cell.fieldI * 7 + Long.hashCode(cell.fieldJ + cell.volatileJ)
            + Float.hashCode(cell.fieldF) + Double.hashCode(cell.fieldD) + cell.volatileI + (cell.fieldZ ? 11 : 0)
            + (cell.fieldL == null ? 0 : cell.fieldL.finalI) + (Thread.holdsLock(cell) ? 13 : 0);
    }

    static void start(long seed, int tame) {
        random = new Random(seed);
        history = rounds = 0;
        tameRounds = tame;
        tameClasses = 1 + random.nextInt(2);
        renew(TAME_LENGTH, tameClasses);
    }

    /** Sets the input of the next round. */
    public static void advance() {
        boolean isWild = ++rounds > tameRounds;
        Box.examinesExceptions = rounds % 16 == 0;
        cold = isWild ? random.nextInt(2 * COLD_PATHS) : 0;
        small0 = small(isWild);
        small1 = small(isWild);
        small2 = small(isWild);
        if (rounds % 8 != 0) return;
        history = digestState();
        renew(isWild && random.nextInt(3) == 0 ? random.nextInt(TAME_LENGTH) : TAME_LENGTH, isWild ? 4 : tameClasses);
    }

    private static int small(boolean isWild) {
        return isWild && random.nextInt(6) == 0 ? random.nextInt(TAME_LENGTH) - SMALL_LIMIT : random.nextInt(SMALL_LIMIT);
    }

    private static Cell create(int kinds, Cell next) {
        int value = random.nextInt();
        return switch (random.nextInt(kinds)) {
            case 0 -> new Cell(value, value * 77L, next);
            case 1 -> new Second(value, value, next);
            case 2 -> new Third(value, -1, next);
            default -> random.nextBoolean() ? null : new Cell(value, 0, null);
        };
    }

    private static void renew(int length, int kinds) {
        Cell last = new Cell(1, 2, null);
        last.fieldL = last;
        cell0 = create(kinds, last);
        cell1 = random.nextInt(4) == 0 ? cell0 : create(kinds, last);
        arrayI = kinds == 4 && random.nextInt(8) == 0 ? null : new int[length];
        arrayJ = new long[length];
        arrayF = new float[length];
        arrayD = new double[length];
        arrayB = new byte[length];
        arrayC = new char[length];
        arrayS = new short[length];
        arrayL = new Cell[length];
        for (int index = 0, value = random.nextInt(); index < length; index++, value = value * 31 + 7) {
            if (arrayI != null) arrayI[index] = value;
            arrayD[index] = arrayF[index] = arrayJ[index] = arrayS[index] = (short) value;
            arrayC[index] = (char) (arrayB[index] = (byte) value);
            arrayL[index] = index % 3 == 0 ? cell0 : cell1;
        }
        if (kinds == 4 && random.nextInt(6) == 0) arrayL = new Second[length];
    }

    static long digestState() {
        long digest = 31 * history + digest(cell0) * 3L + digest(cell1);
        for (Cell cell : arrayL) digest = 31 * digest + (cell == null ? 0 : cell.fieldI);
        return digest + Arrays.deepHashCode(new Object[] {arrayI, arrayJ, arrayF, arrayD, arrayB, arrayC, arrayS});
    }
}
