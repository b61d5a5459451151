// Virtual threads start, block, are interrupted and end as others do, but no group or bean lists them.
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.locks.LockSupport;

public class VirtualThreadLife {
    static final InheritableThreadLocal<String> OWNER = new InheritableThreadLocal<>();

    static void parkUntilInterrupted() {
        while (!Thread.currentThread().isInterrupted()) LockSupport.park();
    }

    public static void main(String[] args) throws Exception {
        OWNER.set("main");
        CountDownLatch running = new CountDownLatch(1);
        Thread parked = Thread.ofVirtual().name("worker-", 7).unstarted(() -> {
            System.out.println(Thread.currentThread().getName() + " of " + OWNER.get());
            String top = StackWalker.getInstance().walk(frames -> frames.findFirst().get().getClassName());
            System.out.println(top);
            running.countDown();
            parkUntilInterrupted();
        });
        System.out.println(parked.getState() + " " + parked.isVirtual() + " " + parked.isDaemon());
        parked.start();
        running.await();
        while (parked.getState() != Thread.State.WAITING) Thread.sleep(1);
        System.out.println(parked.getThreadGroup().getName());
        System.out.println(Thread.getAllStackTraces().containsKey(parked));
        System.out.println(ManagementFactory.getThreadMXBean().getThreadInfo(parked.threadId()));
        System.out.println(parked.join(Duration.ofMillis(1)));
        System.out.println(Arrays.stream(parked.getStackTrace())
                .anyMatch(element -> element.getMethodName().equals("parkUntilInterrupted")));
        parked.interrupt();
        parked.join();
        System.out.println(parked.getState() + " " + parked.getThreadGroup());

        Thread.ofVirtual().uncaughtExceptionHandler((thread, e) -> System.out.println("caught " + e)).start(() -> {
            throw new IllegalStateException("thrown");
        }).join();

        Thread.startVirtualThread(() -> {
            var bean = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
            System.out.println(bean.getCurrentThreadAllocatedBytes());
            System.out.println(!bean.isCurrentThreadCpuTimeSupported() || bean.getCurrentThreadCpuTime() == -1);
            try {
                Thread.currentThread().interrupt();
                Thread.sleep(1);
            } catch (InterruptedException e) {
                System.out.println(e);
            }
        }).join();

        List<Future<Integer>> squares = new ArrayList<>();
        try (ExecutorService executor = Executors.newVirtualThreadPerTaskExecutor()) {
            for (int i = 0; i < 20; i++) {
                int number = i;
                squares.add(executor.submit(() -> {
                    Thread.sleep(Duration.ofNanos(1500));
                    return number * number;
                }));
            }
        }
        System.out.println(squares.stream().mapToInt(Future::resultNow).sum());
    }
}
