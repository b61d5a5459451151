// Two virtual threads of an executor lose an update, unless they lock. Closing the executor orders what they did.
// check: explore {} => exit 0; complete; outcomes 1 | 2
// check: explore {} locked => exit 0; complete; outcomes 2; says met no data race
// check: --races {} => exit 66; says VirtualLostUpdate.count
// check: --races {} locked => exit 0; prints 2
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

public class VirtualLostUpdate {
    static int count;

    static synchronized void addLocked() {
        count++;
    }

    public static void main(String[] args) {
        Runnable add = args.length > 0 ? VirtualLostUpdate::addLocked : () -> count++;
        try (ExecutorService executor = Executors.newVirtualThreadPerTaskExecutor()) {
            executor.execute(add);
            executor.submit(add);
        }
        System.out.println(count);
    }
}
