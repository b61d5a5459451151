// The sites that the VM links by itself show the same frames as those that the JDK links.
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.util.Arrays;
import java.util.function.Function;

public class FramesOfDirectLinks {
    static class Throwing {
        @Override public String toString() { throw new Error(); }
        @Override public int hashCode() { throw new Error(); }
        @Override public boolean equals(Object other) { throw new Error(); }
    }

    record Holder(int number, Throwing part) {}

    static void show(Runnable action) {
        try {
            action.run();
        } catch (Error | RuntimeException e) {
            System.out.println(Arrays.toString(e.getStackTrace()));
        }
    }

    // Unlike an exception, a thread dump has the frame of a lambda's own class.
    static class Dumping {
        @Override public synchronized String toString() {
            Thread self = Thread.currentThread();
            ThreadInfo info = ManagementFactory.getThreadMXBean().getThreadInfo(new long[] {self.getId()}, true, false)[0];
            for (StackTraceElement[] trace : Arrays.asList(info.getStackTrace(), Thread.getAllStackTraces().get(self))) {
                for (StackTraceElement frame : trace) {
                    if (frame.getClassName().startsWith("FramesOfDirectLinks"))
                        System.out.println(frame.getClassName().replaceAll("Lambda.*", "") + " " + frame.getMethodName());
                }
            }
            for (var monitor : info.getLockedMonitors()) System.out.println(monitor.getLockedStackFrame().getMethodName());
            return "";
        }
    }

    public static void main(String[] args) {
        Holder holder = new Holder(1, new Throwing());
        show(holder::toString);
        show(holder::hashCode);
        show(() -> holder.equals(new Holder(1, new Throwing())));
        show(() -> System.out.println("a" + holder.part() + 1));
        Function<Integer, Long> widening = Long::valueOf;
        show(() -> widening.apply(null));
        synchronized (holder) {
            show(() -> new Dumping().toString());
        }
    }
}
