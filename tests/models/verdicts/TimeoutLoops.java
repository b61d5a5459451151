// check: explore {} alone => exit 1; says main is stuck at line \d+ .* LinkedBlockingQueue.poll times out again and again
// check: explore --fail-fast {} noShutdown => exit 1; says stuck; says Nobody has called shutdown\(\) on ThreadPoolExecutor
// check: explore --fail-fast {} future => exit 1; says FutureTask.get times out again and again
// check: explore --fail-fast {} staleWorker => exit 1; says reading `TimeoutLoops.stop` = false; omits called shutdown
// check: explore {} counted => exit 0; complete
// check: explore {} deadline => exit 0; complete
// check: explore {} random => exit 0; complete
// check: explore --timeouts=last {} laterTimeout => exit 0; complete
// check: explore --timeouts=last {} spinEndsInTime => exit 0; complete
// check: explore --strategy=dpor --timeouts=last {} twoPollers => exit 3; says INCOMPLETE: .* one is in LinkedBlockingQueue.poll at
// A loop whose wait keeps timing out is stuck only if nothing in it, or beside it, ever changes.

import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.concurrent.*;

public class TimeoutLoops {
    static final BlockingQueue<Integer> QUEUE = new LinkedBlockingQueue<>();
    static boolean stop;
    static volatile boolean ready;
    static int rounds;

    static void take() throws InterruptedException {
        while (QUEUE.poll(1, SECONDS) == null) {}
    }

    public static void main(String[] args) throws Throwable {
        switch (args[0]) {
            case "alone" -> take();
            case "noShutdown" -> {
                ExecutorService pool = Executors.newFixedThreadPool(1);
                pool.execute(() -> {});
                while (!pool.awaitTermination(1, SECONDS)) {}
            }
            case "future" -> Both.start("waiter", () -> {
                for (Future<?> never = new FutureTask<>(() -> 1); ; ) {
                    try {
                        never.get(1, SECONDS);
                    } catch (TimeoutException again) {
                    }
                }
            });
            case "staleWorker" -> {
                ExecutorService pool = Executors.newFixedThreadPool(1);
                pool.execute(() -> { while (!stop) {} });
                stop = true;
                pool.shutdown();
                while (!pool.awaitTermination(2, SECONDS)) {}
            }
            case "counted" -> {
                while (QUEUE.poll(1, SECONDS) == null && ++rounds < 100) {}
            }
            case "deadline" -> {
                long end = System.nanoTime() + SECONDS.toNanos(100);
                while (QUEUE.poll(1, SECONDS) == null && System.nanoTime() < end) {}
            }
            // Only a static field of the JDK's leads to what changes.
            case "random" -> {
                while (QUEUE.poll(1, SECONDS) == null && Math.random() > 0.01) {}
            }
            case "laterTimeout" -> Both.run(TimeoutLoops::take, () -> {
                new CountDownLatch(1).await(100, SECONDS);
                QUEUE.put(1);
            });
            // The timeout may not expire while the loop has a write to see.
            case "spinEndsInTime" -> {
                CountDownLatch done = new CountDownLatch(1);
                Both.start("spinner", () -> {
                    Both.start("setter", () -> ready = true);
                    while (!ready) {}
                    done.countDown();
                });
                assert done.await(10, SECONDS);
            }
            case "twoPollers" -> Both.run(TimeoutLoops::take, TimeoutLoops::take);
            default -> throw new IllegalArgumentException(args[0]);
        }
    }
}
