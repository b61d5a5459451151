// finds: none
// memory: jmm
// A pool, its queue and a future, with a long timeout as a guard.

import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

public class ExecutorAndFuture {
    static int first;

    public static void main(String[] args) throws Exception {
        ExecutorService pool = Executors.newSingleThreadExecutor();
        first = 1;
        int second = pool.submit(() -> first + 1).get(1, TimeUnit.MINUTES);
        pool.shutdown();
        assert second == 2;
    }
}
