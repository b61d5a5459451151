// check: --memory=sc {} otherReader => exit 1; says deadlock; says write lock of Explanations\.GUARD, whose read lock is held by main; says cycle
// check: explore {} upgradeInSearch => exit 1; says whose read lock it holds itself
// check: --memory=sc {} initialisers => exit 1; says deadlock; says waits for two to initialise Explanations\$Second
// check: --memory=sc {} ownMonitor => exit 1; says deadlock; says worker has finished, but .* own Thread object, which main holds
// check: --memory=sc {} idleWorkers => exit 1; says deadlock; says idle worker; says shutdown\(\)
// check: explore {} idleWorkers => exit 1; says shutdown\(\)
// check: --memory=sc {} latch => exit 1; says deadlock; says in CountDownLatch\.await
// check: --races {} changingLock => exit 66; says changing object
// check: --races {} newLock => exit 66; says changing object
// check: explore {} timeout => exit 1; says TIMEOUT expires
// check: explore {} libraryAccesses => exit 1; says write ArrayList#\d\.size = 1[^$]*write ArrayList#\d\.size = 1
// check: explore --races {} searchedRace => exit 66; says Likely fix: declare `plain` volatile
// check: --memory=sc --time-limit=2 {} timeLimit => exit 3; says worker, at line \d+ of Explanations.java, is running; says main.*waits for worker
// check: explore {} leakedLock => exit 1; says which leaker holds; says leaker has ended without giving that lock up
// check: --memory=sc {} leakedReadLock => exit 1; says read lock is held by leaker; says leaker has ended
// check: explore --fail-fast {} starvedPool => exit 1; says pool-1-thread-1 waits for is still in the queue; says workers are busy: pool-1-thread-1
// check: --races {} writeUnderReadLock => exit 66; says holding the read lock of Explanations\.GUARD; says take the write lock of Explanations\.GUARD; omits volatile
// check: --races {} writeBesideReadLock => exit 66; says holding no lock; says hold the write lock of Explanations\.GUARD
// A verdict names the cause.

import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.locks.*;

public class Explanations {
    static final ReadWriteLock GUARD = new ReentrantReadWriteLock();
    static Integer count = 0;
    static int plain;

    static class First { static { pause(); Second.use(); } static void use() {} }
    static class Second { static { pause(); First.use(); } static void use() {} }

    static void pause() { LockSupport.parkNanos(1_000_000); }

    public static void main(String[] args) throws Throwable {
        switch (args[0]) {
            case "otherReader" -> {
                GUARD.readLock().lock();
                Both.start("writer", GUARD.writeLock()::lock).join();
            }
            case "upgradeInSearch" -> {
                GUARD.readLock().lock();
                Both.start("upgrader", () -> {
                    GUARD.readLock().lock();
                    GUARD.writeLock().lock();
                });
            }
            case "initialisers" -> {
                Both.run(First::use, Second::use);
            }
            case "ownMonitor" -> {
                Thread worker = new Thread(Explanations::pause, "worker");
                worker.start();
                synchronized (worker) { new CountDownLatch(1).await(); }
            }
            case "idleWorkers" -> {
                Executors.newFixedThreadPool(1).execute(() -> {});
            }
            case "latch" -> {
                new CountDownLatch(1).await();
            }
            case "changingLock" -> {
                Both.Action bump = () -> { synchronized (count) { count++; } };
                Both.run(bump, bump);
            }
            case "newLock" -> {
                Both.Action bump = () -> { synchronized (new Object()) { plain++; } };
                Both.run(bump, bump);
            }
            case "timeout" -> {
                CountDownLatch latch = new CountDownLatch(1);
                Both.start("worker", latch::countDown);
                assert latch.await(10, TimeUnit.MILLISECONDS);
            }
            case "libraryAccesses" -> {
                List<Integer> list = new ArrayList<>(4);
                Both.run(() -> list.add(1), () -> list.add(2));
                assert list.size() == 2;
            }
            case "searchedRace" -> {
                Both.run(() -> plain = 1, () -> plain = 2);
            }
            case "leakedLock" -> {
                Lock lock = new ReentrantLock();
                Both.start("leaker", lock::lock).join();
                lock.lock();
            }
            case "leakedReadLock" -> {
                Both.start("leaker", GUARD.readLock()::lock).join();
                GUARD.writeLock().lock();
            }
            case "starvedPool" -> {
                ExecutorService pool = Executors.newFixedThreadPool(1);
                pool.submit(() -> pool.submit(() -> 1).get()).get();
            }
            case "writeUnderReadLock" -> {
                Both.Action bump = () -> { GUARD.readLock().lock(); plain++; };
                Both.run(bump, bump);
            }
            case "writeBesideReadLock" -> {
                Both.run(() -> { GUARD.readLock().lock(); count = plain; },
                         () -> { GUARD.readLock().lock(); GUARD.readLock().unlock(); plain = 1; });
            }
            case "timeLimit" -> {
                Both.start("worker", () -> {
                    for (List<Integer> list = new LinkedList<>(); ; list.clear()) list.add(1);
                }).join();
            }
            default -> throw new IllegalArgumentException(args[0]);
        }
    }
}
