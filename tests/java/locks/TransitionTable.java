// flags: -XX:+UseBiasedLocking -Xmx256m -Xmn64m
// Reaches every row of the transition table in docs/locks.md. Each row has a class of its own and runs on 20 objects,
// so whether it counts as a revocation shows in whether the class's prototype header has changed afterwards.
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import sun.misc.Unsafe;

public class TransitionTable {
    static final int THRESHOLD = 20;
    static final Unsafe UNSAFE = unsafe();
    static final ExecutorService RIVAL = Executors.newSingleThreadExecutor();
    static Thread rivalThread;
    static long mainToken;

    /** What has been done to the class since the objects were allocated and biased to the rival. */
    enum Past { NOTHING, BIASED_TO_RIVAL, BULK_REBIAS, BULK_REVOKE }

    interface Event {
        /** Returns the states that the object went through. */
        String apply(Object o) throws Exception;
    }

    interface Action {
        void run() throws Exception;
    }

    static Unsafe unsafe() {
        try {
            Field field = Unsafe.class.getDeclaredField("theUnsafe");
            field.setAccessible(true);
            return (Unsafe) field.get(null);
        } catch (ReflectiveOperationException e) {
            throw new AssertionError(e);
        }
    }

    static long word(Object o) {
        return UNSAFE.getLong(o, 0L);
    }

    static String state(Object o) {
        long word = word(o);
        if ((word & 3) == 0) return "thin";
        if ((word & 3) == 2) return "inflated";
        if ((word & 4) == 0) return word >>> 8 == 0 ? "unlocked" : "hashed";
        String owner = word >>> 10 == 0 ? "nobody" : word >>> 10 == mainToken ? "main" : "rival";
        return owner + "@" + (word >>> 8 & 3);
    }

    static <T> T byRival(Callable<T> task) throws Exception {
        return RIVAL.submit(task).get();
    }

    static String after(Object o, Action action) throws Exception {
        action.run();
        return state(o);
    }

    /** The states inside the lock, after the action there, and outside. */
    static String inside(Object o, Action action) throws Exception {
        String states;
        synchronized (o) {
            states = state(o) + " " + after(o, action);
        }
        return states + " " + state(o);
    }

    static String visit(Object o) {
        String held;
        synchronized (o) {
            held = state(o);
        }
        return held + " " + state(o);
    }

    static void awaitRival(Thread.State state) {
        while (rivalThread.getState() != state) Thread.yield();
    }

    static String contend(Object o) throws Exception {
        List<Future<String>> entry = new ArrayList<>();
        String states = inside(o, () -> {
            entry.add(RIVAL.submit(() -> visit(o)));
            awaitRival(Thread.State.BLOCKED);
            require(Thread.holdsLock(o), "the holder keeps the lock");
        });
        return states + ", rival: " + entry.get(0).get();
    }

    /** The rival waits at depth 2, is woken, and is blocked until main has left. */
    static String wake(Object o, Action waker) throws Exception {
        boolean[] waiting = {false};
        Future<String> waiter = RIVAL.submit(() -> {
            String end = "notified";
            synchronized (o) {
                synchronized (o) {
                    waiting[0] = true;
                    try {
                        o.wait(600_000);
                    } catch (InterruptedException e) {
                        end = "interrupted";
                    }
                }
                require(Thread.holdsLock(o), "wait restores every entry");
            }
            require(!Thread.holdsLock(o), "wait adds no entry");
            return end;
        });
        awaitRival(Thread.State.TIMED_WAITING);
        return inside(o, () -> {
            require(waiting[0], "wait gives up every entry");
            waker.run();
            awaitRival(Thread.State.BLOCKED);
        }) + " " + waiter.get();
    }

    static String refused(Object o, Action action) throws Exception {
        try {
            return "allowed, " + after(o, action);
        } catch (IllegalMonitorStateException e) {
            return "refused, " + state(o);
        }
    }

    static String exitByException(Object o) {
        try {
            synchronized (o) {
                throw new IllegalStateException(state(o));
            }
        } catch (IllegalStateException e) {
            return e.getMessage() + " " + state(o);
        }
    }

    static Object hashed(Object o) {
        o.hashCode();
        return o;
    }

    static Object inflated(Object o) throws Exception {
        inside(hashed(o), () -> o.wait(1));
        return o;
    }

    /** Ends an anonymous bias without a hash and without a revocation. */
    static Object unlocked(Object o) {
        Thread.holdsLock(o);
        return o;
    }

    static void require(boolean holds, String expectation) {
        if (!holds) throw new AssertionError(expectation);
    }

    static void revoke(Supplier<Object> type, int times) throws Exception {
        for (int i = 0; i < times; i++) {
            Object o = type.get();
            visit(o);
            o.hashCode();
        }
    }

    static void row(String name, Supplier<Object> type, Past past, Event event, String expected) throws Exception {
        List<Object> objects = new ArrayList<>();
        for (int i = 0; i < THRESHOLD; i++) objects.add(type.get());
        if (past != Past.NOTHING) byRival(() -> objects.stream().map(TransitionTable::visit).toList());
        revoke(type, past == Past.BULK_REBIAS ? THRESHOLD : past == Past.BULK_REVOKE ? 2 * THRESHOLD : 0);
        String prototype = state(type.get());
        String states = event.apply(objects.get(0));
        for (Object o : objects.subList(1, THRESHOLD)) {
            String again = event.apply(o);
            require(again.equals(states), name + ": " + states + " at first, and later " + again);
        }
        String result = states + (prototype.equals(state(type.get())) ? "" : " *");
        System.out.println(name + ": " + result);
        require(result.equals(expected), name + ": expected " + expected);
    }

    static void takingABias() throws Exception {
        row("anonymous, enter", () -> new Object() {}, Past.NOTHING, o -> visit(o), "main@0 main@0");
        row("old epoch, enter", () -> new Object() {}, Past.BULK_REBIAS, o -> visit(o), "main@1 main@1");
        row("old epoch, old owner enters", () -> new Object() {}, Past.BULK_REBIAS,
            o -> byRival(() -> visit(o)), "rival@1 rival@1");
        row("anonymous, hash", () -> new Object() {}, Past.NOTHING, o -> after(o, o::hashCode), "hashed");
        row("old epoch, hash", () -> new Object() {}, Past.BULK_REBIAS, o -> after(o, o::hashCode), "hashed");
        row("biased, owner re-enters", () -> new Object() {}, Past.BIASED_TO_RIVAL,
            o -> byRival(() -> inside(o, () -> visit(o))), "rival@0 rival@0 rival@0");
        row("biased, exit by exception", () -> new Object() {}, Past.NOTHING, o -> exitByException(o), "main@0 main@0");
    }

    static void revoking() throws Exception {
        row("biased, idle, another enters", () -> new Object() {}, Past.BIASED_TO_RIVAL, o -> visit(o), "thin unlocked *");
        row("biased, owner dead, another enters", () -> new Object() {}, Past.NOTHING, o -> {
            Thread owner = new Thread(() -> visit(o));
            owner.start();
            owner.join();
            return visit(o);
        }, "thin unlocked *");
        row("biased, held, another enters", () -> new Object() {}, Past.NOTHING, o -> contend(o),
            "main@0 inflated inflated, rival: inflated inflated *");
        row("biased, idle, hash", () -> new Object() {}, Past.BIASED_TO_RIVAL, o -> after(o, o::hashCode), "hashed *");
        row("biased, held, holder hashes", () -> new Object() {}, Past.NOTHING, o -> inside(o, o::hashCode),
            "main@0 inflated inflated *");
        row("biased, held, another hashes", () -> new Object() {}, Past.NOTHING,
            o -> inside(o, () -> byRival(o::hashCode)), "main@0 inflated inflated *");
        row("biased, idle, holdsLock", () -> new Object() {}, Past.BIASED_TO_RIVAL,
            o -> after(o, () -> Thread.holdsLock(o)), "unlocked *");
        row("biased, held twice, holdsLock by another", () -> new Object() {}, Past.NOTHING,
            o -> inside(o, () -> inside(o, () -> byRival(() -> Thread.holdsLock(o)))), "main@0 thin unlocked *");
        row("biased, held, notify", () -> new Object() {}, Past.NOTHING, o -> inside(o, o::notify),
            "main@0 thin unlocked *");
        row("biased, held, notifyAll", () -> new Object() {}, Past.NOTHING, o -> inside(o, o::notifyAll),
            "main@0 thin unlocked *");
        row("bulk revoked, owner enters", () -> new Object() {}, Past.BULK_REVOKE,
            o -> state(o) + " " + byRival(() -> visit(o)), "rival@0 thin unlocked");
        row("bulk revoked, hash", () -> new Object() {}, Past.BULK_REVOKE, o -> after(o, o::hashCode), "hashed");
    }

    static void thinLocks() throws Exception {
        row("unlocked, enter", () -> new Object() {}, Past.NOTHING, o -> visit(unlocked(o)), "thin unlocked");
        row("unlocked, hash", () -> new Object() {}, Past.NOTHING, o -> after(unlocked(o), o::hashCode), "hashed");
        row("thin, re-enter, notify, old hash", () -> new Object() {}, Past.NOTHING, o -> inside(hashed(o), () -> {
            long word = word(o);
            visit(o);
            o.notify();
            o.hashCode();
            require(word(o) == word, "the header stays as it is");
        }), "thin thin hashed");
        row("thin, exit by exception", () -> new Object() {}, Past.NOTHING, o -> exitByException(hashed(o)), "thin hashed");
        row("thin, another enters", () -> new Object() {}, Past.NOTHING, o -> contend(unlocked(o)),
            "thin inflated inflated, rival: inflated inflated");
        row("thin, another asks for the old hash", () -> new Object() {}, Past.NOTHING,
            o -> inside(hashed(o), () -> byRival(o::hashCode)), "thin inflated inflated");
        row("thin, first hash", () -> new Object() {}, Past.NOTHING, o -> inside(unlocked(o), o::hashCode),
            "thin inflated inflated");
    }

    static void monitors() throws Exception {
        row("biased, wait, notified", () -> new Object() {}, Past.NOTHING, o -> wake(o, o::notify),
            "inflated inflated inflated notified *");
        row("thin, wait, interrupted", () -> new Object() {}, Past.NOTHING, o -> wake(hashed(o), rivalThread::interrupt),
            "inflated inflated inflated interrupted");
        row("anonymous, wait without the lock", () -> new Object() {}, Past.NOTHING, o -> refused(o, o::wait),
            "refused, inflated");
        row("biased, notify without the lock", () -> new Object() {}, Past.BIASED_TO_RIVAL, o -> refused(o, o::notify),
            "refused, inflated *");
        row("inflated, everything", () -> new Object() {}, Past.NOTHING, o -> {
            long word = word(inflated(o));
            return inside(o, () -> {
                visit(o);
                o.hashCode();
                o.notify();
                o.wait(1);
                require(word(o) == word, "the monitor stays the same");
            });
        }, "inflated inflated inflated");
    }

    static void heldDuringBulkOperations() throws Exception {
        Supplier<Object> type = () -> new Object() {};
        Object held = type.get();
        Object idle = type.get();
        visit(idle);
        String rebiased = inside(held, () -> revoke(type, THRESHOLD)) + ", idle " + state(idle);
        String revoked = inside(held, () -> revoke(type, THRESHOLD)) + ", idle " + state(idle);
        System.out.println("held during a bulk rebias: " + rebiased + "\nheld during a bulk revoke: " + revoked);
        require(rebiased.equals("main@0 main@1 main@1, idle main@0"), "a held bias gets the new epoch");
        require(revoked.equals("main@1 thin unlocked, idle main@0"), "a held bias becomes thin");
    }

    public static void main(String[] args) throws Exception {
        Object probe = new Object() {};
        synchronized (probe) {
            mainToken = word(probe) >>> 10;
        }
        try {
            rivalThread = byRival(Thread::currentThread);
            takingABias();
            revoking();
            thinLocks();
            monitors();
            heldDuringBulkOperations();
        } finally {
            RIVAL.shutdownNow();
        }
    }
}
