// check: explore {} spin => exit 0; complete; outcomes at once | ended
// check: explore {} poll => exit 0; complete; outcomes at once | ended
// check: explore {} cancel => exit 0; complete; outcomes at once | ended
// check: explore {} future => exit 0; complete; outcomes at once | ended
// check: explore {} sleeper => exit 0; complete; outcomes at once | ended | still alive
// check: explore {} asLong => exit 0; complete; outcomes at once | ended | still alive
// check: explore {} busy => complete; includes still alive
// check: explore {} interrupted => exit 0; complete; outcomes at once | ended
// check: explore {} deadlock => exit 0; complete; includes main; includes other
// What can happen only after a long timeout is found, even where other executions end without it.

import java.util.concurrent.*;
import java.util.concurrent.locks.*;

public class EndedByTimeout {
    static volatile boolean skip, stop;

    interface Work { void run() throws Exception; }

    static Thread start(Work work) {
        Thread thread = new Thread(() -> {
            try {
                work.run();
            } catch (Exception e) {
                return;
            }
        });
        thread.start();
        return thread;
    }

    static void stopLate(Thread looping) throws InterruptedException {
        looping.join(2000);
        stop = true;
        looping.join();
    }

    static void cross(Lock mine, Lock theirs, CountDownLatch held, String name) throws InterruptedException {
        mine.lock();
        held.countDown();
        held.await();
        if (theirs.tryLock(2, TimeUnit.SECONDS)) System.out.println(name);
        mine.unlock();
    }

    public static void main(String[] args) throws Exception {
        start(() -> skip = true);
        if (skip) {
            System.out.println("at once");
            return;
        }
        switch (args[0]) {
            case "spin" -> stopLate(start(() -> { while (!stop) { } }));
            case "poll" -> stopLate(start(() -> { while (!stop) Thread.sleep(1); }));
            case "future" -> new CompletableFuture<String>().completeOnTimeout("", 5, TimeUnit.SECONDS).join();
            case "cancel" -> {
                ExecutorService pool = Executors.newSingleThreadExecutor();
                Future<?> task = pool.submit(() -> { while (!Thread.currentThread().isInterrupted()) { } });
                try {
                    task.get(2, TimeUnit.SECONDS);
                } catch (TimeoutException e) {
                    task.cancel(true);
                }
                pool.shutdown();
            }
            case "deadlock" -> {
                Lock left = new ReentrantLock(), right = new ReentrantLock();
                CountDownLatch held = new CountDownLatch(2);
                start(() -> cross(left, right, held, "other"));
                cross(right, left, held, "main");
                return;
            }
            default -> {
                Thread sleeper = start(() -> {
                    long end = System.currentTimeMillis() + 3000;
                    if (args[0].equals("busy")) while (System.currentTimeMillis() < end) { }
                    else Thread.sleep(args[0].equals("asLong") ? 2000 : 3000);
                });
                if (args[0].equals("interrupted")) sleeper.interrupt();
                sleeper.join(2000);
                if (sleeper.isAlive()) {
                    System.out.println("still alive");
                    return;
                }
            }
        }
        System.out.println("ended");
    }
}
