// Racy loops in which the stale read is less plain to see. Each ends when interpreted, so it must when compiled.
import java.util.ArrayList;
import java.util.List;

public class HiddenFlags {
    static class Box { boolean isSet; }

    static boolean written, allocating, publishing, deep, inner;
    static int version, divisor = 1, state, sink;
    static double level;
    static Box box = new Box();
    static int[] array = new int[8], replaced = new int[0];
    static Object garbage, kind = "text";
    static volatile int published;
    static Runnable step = () -> {};

    static void afterOwnWrite() { written = false; while (!written) {} }
    static void afterOwnRead() { int seen = version; while (version == seen) {} }
    static void allocating() { while (!allocating) garbage = new int[64]; }
    static void publishing() { while (!publishing) published = 1; }
    static void throughBox() { while (!box.isSet) {} }
    static void onDouble() { do {} while (level < 1); }
    static void onLength() { while (replaced.length == 0) {} }
    static void onClass() { while (kind instanceof String) {} }
    static void onSwitch() { while (true) switch (state) { case 0 -> sink++; case 1 -> sink--; default -> { return; } } }
    static void scanning() { while (true) for (int each : array) if (each != 0) return; }
    static void aroundLongLoop() { while (!deep) for (int i = 0; i < 5_000_000; i++) sink += i * sink; }
    static void inInnerLoop() { while (true) for (int i = 0; i < 1000; i++) if (inner) return; }
    static void untilThrown() { try { while (true) sink += 7 / divisor; } catch (ArithmeticException e) { return; } }
    static void untilReplaced() { try { while (true) step.run(); } catch (IllegalStateException e) { return; } }

    public static void main(String[] args) throws InterruptedException {
        List<Thread> threads = new ArrayList<>();
        for (Runnable body : List.<Runnable>of(
                HiddenFlags::afterOwnWrite, HiddenFlags::afterOwnRead, HiddenFlags::allocating, HiddenFlags::publishing,
                HiddenFlags::throughBox, HiddenFlags::onDouble, HiddenFlags::onLength, HiddenFlags::onClass,
                HiddenFlags::onSwitch, HiddenFlags::scanning, HiddenFlags::aroundLongLoop, HiddenFlags::inInnerLoop,
                HiddenFlags::untilThrown, HiddenFlags::untilReplaced)) {
            threads.add(new Thread(body));
        }
        threads.forEach(Thread::start);
        // CPU time, unlike the clock, says how far a thread has come on a busy machine too.
        var bean = java.lang.management.ManagementFactory.getThreadMXBean();
        for (Thread thread : threads) {
            while (bean.getThreadCpuTime(thread.getId()) < 50_000_000) Thread.sleep(20);
        }
        written = allocating = publishing = deep = inner = true;
        version = state = array[5] = 2;
        divisor = 0;
        level = 1;
        Box set = new Box();
        set.isSet = true;
        box = set;
        kind = replaced = new int[1];
        step = () -> { throw new IllegalStateException(); };
        for (Thread thread : threads) thread.join();
        System.out.println("all ended");
    }
}
