// Generates a random class for each seed, runs it, and prints a digest of all that it computed. The code is what an
// optimising compiler may get wrong: loops over arrays, objects that escape or do not, calls, handlers and locks, with
// many live values. It is profiled and compiled on tame input, and then meets input that breaks the compiler's bets.
//
// Arguments: FIRST_SEED COUNT [FOLDER], where the folder receives the class files, for javap.
// args: 0 20
// flags: -Xmn1m
// compiles: Generated::run
// also: -Xbatch -XX:CompileThreshold=40 -XX:+VerifyIR
// also: -Xbatch -XX:CompileThreshold=100 -XX:+DeoptimizeALot -XX:CompileCommand=compileonly,Generated::*
// also: -Xbatch -XX:CompileThreshold=20 --gc-stress -XX:UseSSE=2
// also: -Xbatch -XX:CompileThreshold=40 -XX:+VerifyIR -XX:DisablePass=cleanup,polls
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;

public class RandomPrograms {
    static final int ROUNDS = 400, TAME_ROUNDS = 160;

    static String exercise(Subject subject, long seed, int calls) {
        Random random = new Random(seed);
        Cell.start(seed, TAME_ROUNDS);
        long digest = 0;
        for (int call = 0; call < calls; call++) {
            try {
                digest = 31 * digest + subject.run((int) RandomMethods.integer(random), RandomMethods.integer(random),
                    (float) RandomMethods.real(random), RandomMethods.real(random), null);
            } catch (RuntimeException thrown) {
                digest = 31 * digest + Box.digestException(thrown);
            }
            if (Thread.holdsLock(subject)) throw new AssertionError("a lock is still held");
        }
        return Long.toHexString(digest) + " " + Long.toHexString(Cell.digestState());
    }

    public static void main(String[] args) throws Exception {
        long first = Long.parseLong(args[0]);
        for (long seed = first; seed < first + Long.parseLong(args[1]); seed++) {
            // A long call is compiled half-way, by on-stack replacement.
            int calls = seed % 3 == 0 ? 1 : ROUNDS;
            byte[] bytes = ProgramGenerator.generateClass(seed, ROUNDS / calls);
            if (args.length > 2) Files.write(Path.of(args[2], seed + ".class"), bytes);
            Subject subject = (Subject) new RandomMethods.Loader().define(bytes).getConstructor().newInstance();
            System.out.println("seed " + seed + ": " + exercise(subject, seed, calls));
        }
    }
}
