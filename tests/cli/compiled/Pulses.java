// Each thread waits for a value that memory holds for only two rounds of its loop, which is less than a microsecond.
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.List;

public class Pulses {
    enum Mode { RUN, STOP }
    static class Order {
        final int kind;
        Order(int kind) { this.kind = kind; }
    }

    static final int COMPILED = 300_000;  // Rounds.
    static final Object LOCK = new Object();
    static final long[] BITS = new long[1];
    static final List<String> LIST = new ArrayList<>();

    static volatile long rounds;  // Writing it does not keep a read in the loop.
    static boolean flag, distant, nested, branch, train, relocked, brief, source, copy, unread;
    static int state, edge, twice, items;
    static double room = 10;
    static long limit = Long.MAX_VALUE;
    static double level = Double.NaN;
    static Object mail;
    static Mode mode = Mode.RUN;
    static Order order = new Order(0);
    static volatile int phase;
    static Thread waiter;

    static boolean isSet() { return flag; }

    static void onFlag() { for (long i = 0; !isSet(); ) rounds = ++i; }
    static void onState() { for (long i = 0; state != 2; ) rounds = ++i; }
    static void onMail() { for (long i = 0; mail == null; ) rounds = ++i; }
    static void onElement() { for (long i = 0; (BITS[0] & 4) == 0; ) rounds = ++i; }
    static void onLevel() { for (long i = 0; !(level > 1); ) rounds = ++i; }
    static void onOrder() { for (long i = 0; order.kind != 1; ) rounds = ++i; }
    static void onMode() {
        for (long i = 0; ; ) {
            switch (mode) {
                case RUN -> rounds = ++i;
                case STOP -> { return; }
            }
        }
    }
    static void onList() { for (long i = 0; i < Long.MAX_VALUE && LIST.isEmpty(); ) rounds = ++i; }
    static void withDistantExit() { for (long i = 0; i < Long.MAX_VALUE && !distant; ) rounds = ++i; }
    static void onLimit() { for (long i = 0; i < limit; ) rounds = ++i; }
    static void inInnerLoop(int count) {
        for (long i = 0; ; ) {
            for (int j = 0; j < count; j++) {
                if (nested) return;
                rounds = ++i;
            }
        }
    }
    static void inShortLoop() {
        for (long i = 0; ; rounds = ++i) {
            for (int j = 0; j < 3; j++) {
                if (brief) return;
            }
        }
    }
    static void onSecondRead() { for (long i = 0; twice == 0 || twice != 1; ) rounds = ++i; }
    static void onPair() { for (long i = 0; items < room; ) rounds = ++i; }
    static void onCopy() { for (long i = 0; !copy; rounds = ++i) copy = source; }
    // Its last read of the flag happens before the write, so there is no race to report.
    static void withEmptyLoop() {
        for (long i = 0; i < 30L * COMPILED; rounds = ++i) {
            for (long j = 0, count = i < COMPILED / 2 ? 3 : 0; j < count; j++) {
                if (unread) return;
            }
        }
    }
    static void onBranch() {
        for (long i = 0; ; rounds = ++i) {
            if (branch) phase = 1;
        }
    }
    static void onEdge() {
        int last = 0, changes = 0;
        for (long i = 0; changes < 2; rounds = ++i) {
            int now = edge;
            changes += now ^ last;
            last = now;
        }
    }
    static void onThreePulses() {
        long i = 0;
        for (int pulse = 0; pulse < 3; pulse++) {
            while (!train) rounds = ++i;
            while (train) rounds = ++i;
        }
    }

    static long countSet(long count) {
        long set = 0;
        for (long i = 0; i < count; rounds = ++i) {
            if (relocked) set++;
        }
        return set;
    }
    // A value from before the lock must not come back after it (JLS 17.4.5).
    static void acrossLock() {
        for (int call = 0; call < 5000; call++) countSet(20);
        countSet(30L * COMPILED);
        synchronized (LOCK) {
            if (countSet(COMPILED) != 0) System.out.println("read an overwritten value");
        }
    }

    static void start(String name, Runnable loop) {
        rounds = phase = 0;
        waiter = new Thread(loop, name);
        waiter.setDaemon(true);
        waiter.start();
        pass(COMPILED);
    }

    static void pass(long count) {
        VarHandle.fullFence();
        long until = rounds + count;
        while (rounds < until && waiter.getState() == Thread.State.RUNNABLE) Thread.yield();
    }

    static void pulse(String name, Runnable loop, Runnable... writes) throws InterruptedException {
        start(name, loop);
        for (Runnable write : writes) {
            write.run();
            pass(2);
        }
        waiter.join();
    }

    public static void main(String[] args) throws InterruptedException {
        pulse("flag", Pulses::onFlag, () -> flag = true, () -> flag = false);
        pulse("state", Pulses::onState, () -> state = 1, () -> state = 2, () -> state = 3, () -> state = 0);
        pulse("mail", Pulses::onMail, () -> mail = "letter".repeat(2), System::gc, () -> mail = null);
        pulse("element", Pulses::onElement, () -> BITS[0] = 2, () -> BITS[0] = 4, () -> BITS[0] = 8);
        pulse("level", Pulses::onLevel, () -> level = 1.5, () -> level = Double.NaN);
        pulse("order", Pulses::onOrder, () -> order = new Order(1), () -> order = new Order(0));
        pulse("mode", Pulses::onMode, () -> mode = Mode.STOP, () -> mode = Mode.RUN);
        pulse("list", Pulses::onList, () -> LIST.add("item"), LIST::clear);
        pulse("distant", Pulses::withDistantExit, () -> distant = true, () -> distant = false);
        pulse("limit", Pulses::onLimit, () -> limit = 0, () -> limit = Long.MAX_VALUE);
        pulse("nested", () -> inInnerLoop(Integer.MAX_VALUE), () -> nested = true, () -> nested = false);
        pulse("edge", Pulses::onEdge, () -> edge = 1, () -> edge = 0);
        pulse("brief", Pulses::inShortLoop, () -> brief = true, () -> brief = false);
        pulse("twice", Pulses::onSecondRead, () -> twice = 1, () -> twice = 0);
        pulse("pair", Pulses::onPair, () -> room = 5, () -> items = 7, () -> items = 0);
        pulse("copy", Pulses::onCopy, () -> source = true, () -> source = false);
        pulse("empty", Pulses::withEmptyLoop, () -> unread = true, () -> unread = false);

        start("train", Pulses::onThreePulses);
        for (int write = 0; write < 6; write++) {
            train = write % 2 == 0;
            pass(4);
        }
        waiter.join();

        synchronized (LOCK) {
            start("lock", Pulses::acrossLock);
            relocked = true;
            while (waiter.getState() == Thread.State.RUNNABLE) Thread.yield();
            relocked = false;
        }
        waiter.join();

        start("branch", Pulses::onBranch);
        branch = true;
        pass(2);
        branch = false;
        while (phase == 0) Thread.yield();
        System.out.println("all ended");
    }
}
