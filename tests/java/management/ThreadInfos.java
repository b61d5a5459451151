// What ThreadMXBean says about threads that hold, want and wait for each kind of lock.
import java.lang.management.*;
import java.util.Arrays;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;

public class ThreadInfos {
    static class Outer {}
    static class Inner {}

    static final ThreadMXBean BEAN = ManagementFactory.getThreadMXBean();

    static Thread startUntil(String name, Thread.State state, Runnable task) {
        Thread thread = new Thread(task, name);
        thread.setDaemon(true);
        thread.start();
        while (thread.getState() != state) Thread.yield();
        return thread;
    }

    static void holdInner(Object inner) {
        synchronized (inner) { while (true) LockSupport.park(); }
    }

    static void describe(Thread thread) {
        ThreadInfo info = BEAN.getThreadInfo(new long[] {thread.getId()}, true, true)[0];
        System.out.println(info.getThreadName() + " " + info.getThreadState() + " on "
                + (info.getLockInfo() == null ? null : info.getLockInfo().getClassName()) + " of "
                + info.getLockOwnerName() + " in " + info.getStackTrace()[0].getMethodName() + " " + info.isDaemon());
        for (MonitorInfo held : info.getLockedMonitors()) {
            System.out.println("  locked " + held.getClassName() + " " + held.getLockedStackDepth() + " "
                    + held.getLockedStackFrame().getMethodName());
        }
        for (LockInfo held : info.getLockedSynchronizers()) System.out.println("  owns " + held.getClassName());
    }

    public static void main(String[] args) throws Exception {
        Object outer = new Outer(), inner = new Inner(), signal = new int[0];
        ReentrantLock lock = new ReentrantLock();
        long started = BEAN.getTotalStartedThreadCount();
        int live = BEAN.getThreadCount(), daemons = BEAN.getDaemonThreadCount();
        Thread holder = startUntil("holder", Thread.State.WAITING, () -> {
            lock.lock();
            synchronized (outer) { holdInner(inner); }
        });
        Thread blocked = startUntil("blocked", Thread.State.BLOCKED, () -> { synchronized (inner) {} });
        Thread parked = startUntil("parked", Thread.State.WAITING, lock::lock);
        Thread waiter = startUntil("waiter", Thread.State.TIMED_WAITING, () -> {
            try {
                synchronized (signal) { signal.wait(1_000_000); }
            } catch (InterruptedException expected) {
                // The test ends it so.
            }
        });
        for (Thread thread : new Thread[] {holder, blocked, parked, waiter}) describe(thread);
        System.out.println(BEAN.getTotalStartedThreadCount() - started + " " + (BEAN.getThreadCount() - live) + " "
                + (BEAN.getDaemonThreadCount() - daemons) + " " + (BEAN.getPeakThreadCount() >= live + 4));
        System.out.println(BEAN.getAllThreadIds().length == BEAN.dumpAllThreads(false, false).length);
        System.out.println(Arrays.toString(BEAN.findDeadlockedThreads()));

        ThreadInfo brief = BEAN.getThreadInfo(blocked.getId());
        System.out.println(brief.getStackTrace().length + " " + brief.getBlockedCount() + " " + brief.getBlockedTime()
                + " " + BEAN.getThreadInfo(holder.getId(), 2).getStackTrace().length + " "
                + BEAN.getThreadInfo(waiter.getId()).getWaitedCount());
        waiter.interrupt();
        waiter.join();
        System.out.println(BEAN.getThreadInfo(waiter.getId()) + " " + BEAN.getThreadCpuTime(waiter.getId()));

        BEAN.setThreadContentionMonitoringEnabled(true);
        Thread.sleep(20);
        System.out.println(BEAN.getThreadInfo(Thread.currentThread().getId()).getWaitedTime() >= 19);

        long before = BEAN.getCurrentThreadUserTime();
        while (BEAN.getCurrentThreadUserTime() == before) Math.sqrt(before);
        System.out.println(BEAN.getCurrentThreadCpuTime() > BEAN.getThreadCpuTime(holder.getId()));
        System.out.println(BEAN.getThreadCpuTime(holder.getId()) > 0);
    }
}
