// Each thread spins on a flag of its own, in another way. The argument chooses the racy ways or the ordered ones.
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;

public class Flags {
    static final VarHandle ELEMENT = MethodHandles.arrayElementVarHandle(boolean[].class);
    static final List<Thread> THREADS = new ArrayList<>();

    final boolean[] elements = new boolean[4];
    final AtomicBoolean atomic = new AtomicBoolean();
    final List<String> list = new ArrayList<>();
    boolean viaGetter, inNest, inLambda, inCounted, underLock, besideVolatile, besideFence;
    volatile boolean isVolatile, neverSet;
    String reference;
    long limit = Long.MAX_VALUE, work; int divisor = 1; double sum;

    boolean getter() { return viaGetter; }
    synchronized boolean lockedGetter() { return underLock; }

    void spinOnGetter() { while (!getter()) {} }
    void spinOnElement() { while (!elements[0]) {} }
    void spinOnReference() { while (reference == null) {} }
    void spinOnList() { while (list.isEmpty()) {} }
    void spinOnLimit() { for (long i = 0; i < limit; i++) {} }
    void spinInNest() { while (!inNest) for (int i = 0; i < 100; i++) work += i; }
    void spinOnLambda(BooleanSupplier isDone) { while (!isDone.getAsBoolean()) {} }
    void spinCounted() { for (int i = 0; i < Integer.MAX_VALUE && !inCounted; i++) sum += Math.sin(i); }
    void spinUntilThrown() { try { while (true) work += 100 / divisor; } catch (ArithmeticException e) { work++; } }

    void spinOnVolatile() { while (!isVolatile) {} }
    void spinOnAtomic() { while (!atomic.get()) {} }
    void spinOnOpaque() { while (!(boolean) ELEMENT.getOpaque(elements, 1)) {} }
    void spinOnAcquire() { while (!(boolean) ELEMENT.getAcquire(elements, 2)) {} }
    void spinUnderLock() { while (!lockedGetter()) {} }
    void spinBesideVolatile() { while (!besideVolatile && !neverSet) {} }
    void spinBesideFence() { while (!besideFence) VarHandle.acquireFence(); }

    static void start(String name, Runnable body) {
        THREADS.add(new Thread(body, name));
        THREADS.get(THREADS.size() - 1).start();
    }

    // CPU time, unlike the clock, says how far a thread has come on a busy machine too.
    static void awaitSpinning() throws InterruptedException {
        var threads = java.lang.management.ManagementFactory.getThreadMXBean();
        for (Thread thread : THREADS) {
            while (threads.getThreadCpuTime(thread.getId()) < 100_000_000) Thread.sleep(20);
        }
    }

    public static void main(String[] args) throws InterruptedException {
        Flags flags = new Flags();
        if (args[0].equals("racy")) {
            start("getter", flags::spinOnGetter);
            start("element", flags::spinOnElement);
            start("reference", flags::spinOnReference);
            start("list", flags::spinOnList);
            start("limit", flags::spinOnLimit);
            start("counted", flags::spinCounted);
            start("exception", flags::spinUntilThrown);
            start("nest", flags::spinInNest);
            start("lambda", () -> flags.spinOnLambda(() -> flags.inLambda));
        } else {
            start("volatile", flags::spinOnVolatile);
            start("atomic", flags::spinOnAtomic);
            start("opaque", flags::spinOnOpaque);
            start("acquire", flags::spinOnAcquire);
            start("lock", flags::spinUnderLock);
            start("beside volatile", flags::spinBesideVolatile);
            start("beside fence", flags::spinBesideFence);
        }
        awaitSpinning();
        flags.viaGetter = flags.inNest = flags.inLambda = flags.besideVolatile = flags.besideFence = true;
        flags.reference = "set";
        flags.limit = flags.divisor = 0;
        flags.inCounted = true;
        flags.list.add("item");
        for (int i = 0; i < 3; i++) ELEMENT.setVolatile(flags.elements, i, true);
        flags.atomic.set(true);
        flags.isVolatile = true;
        synchronized (flags) { flags.underLock = true; }
        for (Thread thread : THREADS) thread.join();
        System.out.println("all ended");
    }
}
