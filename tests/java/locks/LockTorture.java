// flags: -XX:+UseBiasedLocking -Xmn2m -XX:+UnlockDiagnosticVMOptions -XX:GuaranteedAsyncDeflationInterval=1
// compiles: LockTorture$Gate::pass
// also: -Xbatch -XX:CompileThreshold=50
// Eight threads lock, re-enter, wait, notify, interrupt and hash shared objects, during collections, bulk operations
// and deflation. Checks mutual exclusion and stable hashes; a lost wake-up or interrupt makes it hang.
// Arguments: [seed [seconds]]. Without seconds it runs a fixed number of rounds.
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.util.SplittableRandom;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;

public class LockTorture {
    static final int THREADS = 8;
    static final int ROUNDS = 40;
    static final int PHASES = 6;
    static final int STEPS = 120;

    /** Each round locks instances of a new copy of this class, since a bulk revoke is for good. */
    public static class Lock {}

    /** A lock, and the plain fields that it guards. */
    static final class Guarded {
        static final AtomicInteger lastRank = new AtomicInteger();

        final Object lock;
        final int rank = lastRank.incrementAndGet();
        final AtomicInteger hash = new AtomicInteger();
        final AtomicInteger entries = new AtomicInteger();
        Thread inside;
        int plainEntries;

        Guarded(Object lock) {
            this.lock = lock;
        }

        void entered() {
            require(inside == null, "two threads are inside one lock");
            inside = Thread.currentThread();
            require(++plainEntries == entries.incrementAndGet(), "an update under the lock was lost");
        }

        void leaving() {
            require(inside == Thread.currentThread(), "another thread has been inside the lock");
            inside = null;
        }

        void checkHash() {
            int found = System.identityHashCode(lock);
            require(found > 0 && (hash.compareAndSet(0, found) || hash.get() == found), "a hash has changed");
        }
    }

    /** Lets all threads through once all have come. Each wakes only the next, so every notification is needed. */
    static final class Gate {
        int arrived;

        synchronized void pass() {
            arrived++;
            while (arrived < THREADS) {
                try {
                    wait();
                } catch (InterruptedException e) {
                    require(Thread.holdsLock(this), "an interrupted wait returned without the lock");
                }
            }
            notify();
        }
    }

    static final class Round {
        final Class<?> lockClass;
        final AtomicReferenceArray<Guarded> shared;
        final Gate[] gates = new Gate[PHASES];
        final Worker[] workers = new Worker[THREADS];
        final CountDownLatch working = new CountDownLatch(THREADS);
        volatile boolean over;

        Round(Class<?> lockClass, SplittableRandom random) {
            this.lockClass = lockClass;
            // Few objects make for contention, and many for biases that are revoked while idle.
            shared = new AtomicReferenceArray<>(1 << random.nextInt(8));
            for (int i = 0; i < shared.length(); i++) shared.set(i, newGuarded());
            for (int i = 0; i < PHASES; i++) gates[i] = new Gate();
            for (int i = 0; i < THREADS; i++) workers[i] = new Worker(this, random.split());
        }

        Guarded newGuarded() {
            try {
                return new Guarded(lockClass.getConstructor().newInstance());
            } catch (ReflectiveOperationException e) {
                throw new AssertionError(e);
            }
        }

        void run() throws InterruptedException {
            for (Worker worker : workers) worker.start();
            working.await();
            over = true;
            for (Worker worker : workers) worker.interrupt();
            for (Worker worker : workers) worker.join();
            for (int i = 0; i < shared.length(); i++) shared.get(i).checkHash();
        }
    }

    static final class Worker extends Thread {
        final Round round;
        final SplittableRandom random;
        byte[] garbage;

        Worker(Round round, SplittableRandom random) {
            this.round = round;
            this.random = random;
        }

        @Override
        public void run() {
            for (Gate gate : round.gates) {
                for (int i = 0; i < STEPS; i++) step();
                gate.pass();
            }
            round.working.countDown();
            awaitLastInterrupt();
        }

        Guarded pick() {
            return round.shared.get(random.nextInt(round.shared.length()));
        }

        void step() {
            int dice = random.nextInt(100);
            if (dice < 4) {
                pick().checkHash();
            } else if (dice < 6) {
                require(!Thread.holdsLock(pick().lock), "a thread holds a lock that it has left");
            } else if (dice < 8) {
                round.workers[random.nextInt(THREADS)].interrupt();
            } else if (dice < 9) {
                notifyWithoutLock(pick());
            } else if (dice < 25) {
                Guarded fresh = round.newGuarded();
                if (random.nextBoolean()) use(fresh, true);
                round.shared.set(random.nextInt(round.shared.length()), fresh);
                use(fresh, true);
            } else {
                use(pick(), true);
            }
        }

        void use(Guarded guarded, boolean mayWait) {
            try {
                synchronized (guarded.lock) {
                    guarded.entered();
                    try {
                        actInside(guarded, mayWait);
                    } finally {
                        guarded.leaving();
                    }
                }
            } catch (IllegalStateException unwinding) {
                require(!Thread.holdsLock(guarded.lock), "an exception left the lock held");
            }
        }

        void actInside(Guarded guarded, boolean mayWait) {
            int dice = random.nextInt(100);
            if (dice < 30) {
                synchronized (guarded.lock) {
                    actInside(guarded, mayWait);
                }
            } else if (dice < 40) {
                Guarded second = pick();
                if (second.rank > guarded.rank) use(second, false);
            } else if (dice < 44) {
                guarded.checkHash();
            } else if (dice < 47) {
                require(Thread.holdsLock(guarded.lock), "a thread does not hold the lock that it is in");
            } else if (dice < 51) {
                guarded.lock.notify();
            } else if (dice < 54) {
                guarded.lock.notifyAll();
            } else if (dice < 55) {
                if (mayWait) waitInside(guarded, 1);
            } else if (dice < 57) {
                throw new IllegalStateException();
            } else if (dice < 59) {
                Thread.yield();
            } else if (dice < 70) {
                garbage = new byte[random.nextInt(16_000)];
                if (random.nextInt(800) == 0) System.gc();
            }
        }

        void waitInside(Guarded guarded, long millis) {
            guarded.leaving();
            try {
                guarded.lock.wait(millis);
            } catch (InterruptedException e) {
                require(Thread.holdsLock(guarded.lock), "an interrupted wait returned without the lock");
            }
            guarded.entered();
        }

        void notifyWithoutLock(Guarded guarded) {
            try {
                guarded.lock.notify();
                require(false, "notify worked without the lock");
            } catch (IllegalMonitorStateException expected) {
                require(!Thread.holdsLock(guarded.lock), "a failed notify took the lock");
            }
        }

        void awaitLastInterrupt() {
            Guarded guarded = pick();
            synchronized (guarded.lock) {
                guarded.entered();
                while (!round.over) waitInside(guarded, 0);
                guarded.leaving();
            }
        }
    }

    static void require(boolean holds, String failure) {
        if (!holds) throw new AssertionError(failure);
    }

    public static void main(String[] args) throws Exception {
        long seed = args.length > 0 ? Long.parseLong(args[0]) : 1;
        long end = args.length > 1 ? System.nanoTime() + Long.parseLong(args[1]) * 1_000_000_000 : 0;
        Thread.setDefaultUncaughtExceptionHandler((thread, failure) -> {
            failure.printStackTrace();
            Runtime.getRuntime().halt(1);
        });
        byte[] lockClass;
        try (InputStream in = LockTorture.class.getResourceAsStream("LockTorture$Lock.class")) {
            lockClass = in.readAllBytes();
        }
        SplittableRandom random = new SplittableRandom(seed);
        int rounds = 0;
        for (; args.length > 1 ? System.nanoTime() - end < 0 : rounds < ROUNDS; rounds++) {
            new Round(MethodHandles.lookup().defineHiddenClass(lockClass, true).lookupClass(), random).run();
        }
        System.out.println(rounds + " clean rounds with seed " + seed);
    }
}
