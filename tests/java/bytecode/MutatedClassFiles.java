// Damages real class files in seeded ways, and defines and links each. Whatever the damage, the VM must accept the
// class or throw a LinkageError. With the arguments COUNT FOLDER it prints every outcome and saves every mutant, for a
// comparison with another VM.
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.*;
import java.util.function.IntSupplier;

public class MutatedClassFiles {
    public static class Varied {
        static final long LARGE = 1L << 40;
        private double[][] table = new double[2][3];
        volatile Object last;

        public Varied(int size) { last = size > 0 ? new StringBuilder(size) : null; }

        long mix(int count, long total, Object lock) {
            for (int i = 0; i < count; i++) {
                switch (i) {
                    case 1, 2, 3 -> total += table[i][0]++;
                    case 1000 -> total -= LARGE;
                    default -> last = lock instanceof String text ? text.length() : lock;
                }
            }
            try {
                synchronized (lock) { return total / count; }
            } catch (ArithmeticException | NullPointerException e) {
                return -1;
            } finally {
                last = null;
            }
        }
    }

    public record Modern(int number, List<String> names) {
        IntSupplier supplier() { return () -> (number + ":" + names).length(); }
    }

    public interface Constants {
        String NAME = "name";
        default float half(float value) throws Exception { return value < 0 ? half(-value) : value / 2; }
    }

    static class Loader extends ClassLoader {
        Class<?> define(byte[] bytes) { return defineClass(null, bytes, 0, bytes.length); }
    }

    static byte[] bytesOf(String nested) throws Exception {
        try (InputStream in = MutatedClassFiles.class.getResourceAsStream("MutatedClassFiles$" + nested + ".class")) {
            return in.readAllBytes();
        }
    }

    static byte[] mutate(byte[] original, Random random) {
        byte[] bytes = original.clone();
        for (int count = 1 + random.nextInt(2); count > 0; count--) {
            // The code is near the end, behind a constant pool that is mostly text.
            int at = bytes.length - 1 - random.nextInt(random.nextBoolean() ? bytes.length : bytes.length / 3);
            switch (random.nextInt(4)) {
                case 0 -> bytes[at] ^= 1 << random.nextInt(8);
                case 1 -> bytes[at] += random.nextInt(5) - 2;
                case 2 -> bytes[at] = (byte) random.nextInt(256);
                default -> bytes[at] = bytes[random.nextInt(bytes.length)];
            }
        }
        return bytes;
    }

    static Throwable link(byte[] bytes) {
        try {
            new Loader().define(bytes).getConstructors();  // Reflection links a class without running any of it.
            return null;
        } catch (LinkageError | SecurityException error) {  // The latter for a name in java.*.
            return error;
        }
    }

    public static void main(String[] args) throws Exception {
        byte[] old = bytesOf("Varied");
        old[7] = 49;  // The major version: this copy is verified by type inference.
        List<byte[]> originals = List.of(bytesOf("Varied"), old, bytesOf("Modern"), bytesOf("Constants"));
        for (byte[] original : originals) System.out.println("an intact class fails with " + link(original));

        Set<String> outcomes = new HashSet<>();
        Random random = new Random(1);
        int count = args.length > 0 ? Integer.parseInt(args[0]) : 4000;
        for (int index = 0; index < count; index++) {
            byte[] mutant = mutate(originals.get(index % originals.size()), random);
            Throwable error = link(mutant);
            String outcome = error == null ? "accepted" : error.getClass().getSimpleName();
            outcomes.add(outcome);
            if (args.length == 0) continue;
            Files.write(Path.of(args[1], index + ".class"), mutant);
            System.out.println(index + " " + outcome + " " + (error == null ? "" : error.getMessage().lines().findFirst().orElse("")));
        }
        for (String outcome : List.of("accepted", "ClassFormatError", "VerifyError", "NoClassDefFoundError")) {
            System.out.println(outcome + " was seen: " + outcomes.contains(outcome));
        }
    }
}
