// flags: -XX:+UseBiasedLocking -XX:BiasedLockingStartupDelay=0
// Prints the nanoseconds of one turn of a loop that enters and leaves a lock: a biased one, then a thin one.
public class LockEntry {
    static final int TURNS = 1_000_000;
    int count;

    double nanosPerTurn() {
        long shortest = Long.MAX_VALUE;
        for (int round = 0; round < 5; round++) {
            long start = System.nanoTime();
            for (int i = 0; i < TURNS; i++) {
                synchronized (this) { count++; }
            }
            shortest = Math.min(shortest, System.nanoTime() - start);
        }
        return (double) shortest / TURNS;
    }

    public static void main(String[] args) {
        LockEntry biased = new LockEntry(), thin = new LockEntry();
        System.identityHashCode(thin);  // A hashed header has no room for a bias.
        System.out.println(biased.nanosPerTurn() + " " + thin.nanosPerTurn());
    }
}
