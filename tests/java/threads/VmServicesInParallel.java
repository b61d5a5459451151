// Threads race through what the VM does for them: loading, linking call sites, interning, making array classes,
// starting threads and reading each other's stacks, with collections in between. All must see the same results.
import java.io.InputStream;
import java.lang.invoke.*;
import java.lang.reflect.Array;
import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.*;

public class VmServicesInParallel {
    static final int THREADS = 4, ROUNDS = 15;

    // Each round has a new copy of this class, in which nothing is linked yet.
    public static class Fresh implements Supplier<String> {
        record Point(int x, String name) {}

        static final AtomicInteger INITIALISED = new AtomicInteger();
        static final VarHandle COUNT;
        volatile int count;

        static {
            try {
                COUNT = MethodHandles.lookup().findVarHandle(Fresh.class, "count", int.class);
            } catch (ReflectiveOperationException e) {
                throw new AssertionError(e);
            }
            Thread.yield();
            INITIALISED.incrementAndGet();
        }

        @Override public String get() {
            int before = (int) COUNT.getAndAdd(this, 2);
            IntFunction<Point> make = x -> new Point(x + count, "p" + before);
            Point[][] grid = {{make.apply(1)}};
            return grid[0][0] + " " + grid[0][0].equals(make.apply(1)) + " " + INITIALISED;
        }
    }

    static class CopyingLoader extends ClassLoader {
        static { registerAsParallelCapable(); }

        @Override protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            if (!name.startsWith("VmServicesInParallel")) return super.loadClass(name, resolve);
            synchronized (getClassLoadingLock(name)) {
                if (findLoadedClass(name) != null) return findLoadedClass(name);
                try (InputStream file = getSystemResourceAsStream(name + ".class")) {
                    byte[] bytes = file.readAllBytes();
                    return defineClass(name, bytes, 0, bytes.length);
                } catch (java.io.IOException e) {
                    throw new ClassNotFoundException(name, e);
                }
            }
        }
    }

    public static void main(String[] args) throws Exception {
        Set<String> results = new ConcurrentSkipListSet<>();
        for (int round = 0; round < ROUNDS; round++) {
            ClassLoader loader = new CopyingLoader();
            String text = "round " + round;
            Set<Object> unique = Collections.synchronizedSet(Collections.newSetFromMap(new IdentityHashMap<>()));
            CyclicBarrier start = new CyclicBarrier(THREADS);
            List<FutureTask<?>> tasks = new ArrayList<>();
            for (int i = 0; i < THREADS; i++) {
                FutureTask<?> task = new FutureTask<>(() -> {
                    start.await();
                    Class<?> fresh = Class.forName("VmServicesInParallel$Fresh", false, loader);
                    unique.add(Array.newInstance(fresh, 1, 1, 1).getClass());
                    unique.add(new String(text).intern());
                    return results.add(((Supplier<?>) fresh.getConstructor().newInstance()).get().toString());
                });
                tasks.add(task);
                new Thread(task).start();
            }
            Thread.getAllStackTraces();
            if (round % 4 == 0) System.gc();
            for (FutureTask<?> task : tasks) task.get();
            results.add(unique.size() + " unique objects");
        }
        results.forEach(System.out::println);
    }
}
