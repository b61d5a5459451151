// check: explore {} files => exit 3; says files are not restored
// check: explore {} random => exit 0; says draws random numbers
// check: explore {} seeded => exit 0; omits random
// What a search cannot vary, it names.
import java.io.File;
import java.util.Random;

public class UnprovenEffects {
    public static void main(String[] args) throws Exception {
        File missing = new File("/no/such/folder");
        Runnable work = switch (args[0]) {
            case "files" -> () -> { if (!missing.exists()) missing.mkdir(); };
            case "random" -> () -> new Random().nextInt();
            default -> () -> new Random(1).nextInt();
        };
        Thread other = new Thread(work);
        other.start();
        work.run();
        other.join();
    }
}
