// Ten thousand virtual threads are all alive at once.
// modes: plain
// engines: mixed
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.LongAdder;

public class ManyVirtualThreads {
    public static void main(String[] args) {
        CountDownLatch arrivals = new CountDownLatch(10_000);
        LongAdder departures = new LongAdder();
        try (ExecutorService executor = Executors.newVirtualThreadPerTaskExecutor()) {
            for (int i = 0; i < 10_000; i++) {
                executor.submit(() -> {
                    arrivals.countDown();
                    arrivals.await();
                    departures.increment();
                    return null;
                });
            }
        }
        System.out.println(departures.sum());
    }
}
