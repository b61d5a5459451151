// finds: none
// memory: jmm
// A pool, its queue and its futures, with a long timeout as a guard.

import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

public class ExecutorWithTwoTasks {
    static int first;

    public static void main(String[] args) throws Exception {
        ExecutorService pool = Executors.newSingleThreadExecutor();
        pool.execute(() -> first = 1);
        int second = pool.submit(() -> first + 1).get();
        pool.shutdown();
        boolean hasEnded = pool.awaitTermination(1, TimeUnit.MINUTES);
        assert hasEnded && second == 2;
    }
}
