// Generates a random class for each seed, runs it, and prints a digest of all that it computed. The code is what javac
// never writes and a translator may get wrong: stores to locals that are still on the stack, every form of dup,
// branches with full stacks, wide locals, subroutines. Each method runs often enough to be fused.
//
// Arguments: FIRST_SEED COUNT [FOLDER], where the folder receives the class files, for javap.
// args: 0 40
// flags: -Xmn1m
// compiles: Generated::run
// also: -Xbatch -XX:CompileThreshold=100 -XX:+VerifyIR
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;

public class RandomMethods {
    /** More than the template engine waits before it forms superinstructions. */
    static final int RUNS = 1200;
    static final int EXAMINED_RUNS = 10;

    static class Loader extends ClassLoader {
        Class<?> define(byte[] bytes) { return defineClass(MethodGenerator.CLASS, bytes, 0, bytes.length); }
    }

    static long integer(Random random) {
        return random.nextInt(3) == 0 ? random.nextLong() : TypedCode.INTEGERS[random.nextInt(TypedCode.INTEGERS.length)];
    }

    static double real(Random random) {
        return random.nextInt(3) == 0 ? random.nextInt() / 1024.0 : TypedCode.REALS[random.nextInt(TypedCode.REALS.length)];
    }

    static String exercise(Subject subject, Random random) {
        StringBuilder digests = new StringBuilder();
        Box[] boxes = {new Box(), new Box.Twin()};
        long digest = 0;
        for (int run = 1; run <= RUNS; run++) {
            Box.examinesExceptions = run <= EXAMINED_RUNS || run > RUNS - EXAMINED_RUNS;
            Box box = boxes[run % 3 / 2];
            digest = 31 * digest + subject.run((int) integer(random), integer(random), (float) real(random), real(random), box);
            if (Thread.holdsLock(box) || Thread.holdsLock(subject)) throw new AssertionError("a lock is still held");
            // The three digests tell a first run, a linked one and a fused one apart.
            if (run == 1 || run == EXAMINED_RUNS || run == RUNS) {
                digests.append(' ').append(Long.toHexString(digest + boxes[0].digestState() * 31L + boxes[1].digestState()));
            }
        }
        return digests.toString();
    }

    public static void main(String[] args) throws Exception {
        long first = Long.parseLong(args[0]);
        for (long seed = first; seed < first + Long.parseLong(args[1]); seed++) {
            byte[] bytes = MethodGenerator.generateClass(seed);
            if (args.length > 2) Files.write(Path.of(args[2], seed + ".class"), bytes);
            Subject subject = (Subject) new Loader().define(bytes).getConstructor().newInstance();
            System.out.println("seed " + seed + ":" + exercise(subject, new Random(seed)));
        }
    }
}
