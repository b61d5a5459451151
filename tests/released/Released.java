// The replay tokens in commands.jsonl hold a hash of this program's bytecode, so only its comments may change.
// Each case prints something that depends on the whole schedule.

import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.atomic.*;
import java.util.concurrent.locks.ReentrantLock;

public class Released {
    static int x, y;
    static long wide;
    static boolean stop;
    static Box box;
    static final AtomicInteger atomic = new AtomicInteger();

    static class Box {
        final int[] items = {7};
        int size = 1;
    }

    static class Lazy {
        static final int VALUE = x;
    }

    static void both(Runnable first, Runnable second) throws InterruptedException {
        Thread one = new Thread(first), two = new Thread(second);
        one.start();
        two.start();
        one.join();
        two.join();
    }

    static void litmus() throws InterruptedException {
        long[] seen = new long[6];
        both(() -> {
            x = 1;
            box = new Box();
            atomic.weakCompareAndSetPlain(0, 1);
            wide = -1;
            seen[0] = y;
        }, () -> {
            y = 1;
            atomic.setOpaque(2);
            seen[1] = x;
            VarHandle.acquireFence();
            seen[2] = x;
            Box found = box;
            seen[3] = found == null ? -1 : found.size + found.items[0];
            seen[4] = wide;
            seen[5] = atomic.getAcquire();
        });
        System.out.println(Arrays.toString(seen));
    }

    static void library() throws Exception {
        Queue<String> order = new ConcurrentLinkedQueue<>();
        ReentrantLock lock = new ReentrantLock();
        ByteBuffer buffer = ByteBuffer.allocate(8);
        int[] cells = new int[8];
        Map<Integer, Integer> map = new HashMap<>(Map.of(0, 0));
        ExecutorService pool = Executors.newFixedThreadPool(2);
        for (int task = 0; task < 4; task++) {
            int number = task;
            pool.execute(() -> {
                StringBuffer text = new StringBuffer(String.format("%d:", number));
                buffer.putInt(0, buffer.getInt(0) + 1);
                Arrays.fill(cells, number);
                map.put(0, map.get(0) + 1);
                lock.lock();
                x += Lazy.VALUE + 1;
                lock.unlock();
                order.add(text.append(cells.clone()[3]).append(x).toString().intern());
            });
        }
        pool.shutdown();
        while (!pool.awaitTermination(1, TimeUnit.HOURS)) Thread.yield();
        System.out.println(order + " " + buffer.getInt(0) + " " + map);
    }

    public static void main(String[] args) throws Exception {
        Object left = new Object(), right = new Object();
        switch (args[0]) {
            case "litmus" -> litmus();
            case "library" -> library();
            case "deadlock" -> both(() -> { synchronized (left) { synchronized (right) { x++; } } },
                                    () -> { synchronized (right) { synchronized (left) { x++; } } });
            default -> both(() -> { while (!stop) y++; }, () -> stop = true);
        }
    }
}
