// Threads define more classes than could stay: each has 8 KB of statics, in a heap of 32 MB.
// flags: -Xmx32m
// args: 3000
import java.lang.invoke.MethodHandles;
import java.lang.management.ManagementFactory;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntUnaryOperator;

public class ManyClasses {
    static final String NAME = "ManyClasses$Work";
    static final byte[] BYTES = Isolating.bytesOf(NAME);

    public static class Work implements IntUnaryOperator {
        static final long[] STATE = new long[1024];

        @Override
        public int applyAsInt(int rounds) {
            for (int i = 0; i < rounds; i++) STATE[i & 1023] += i;
            return ("<" + STATE[1] + ">").length();
        }
    }

    static Class<?> define(boolean isHidden) throws IllegalAccessException {
        if (isHidden) return MethodHandles.lookup().defineHiddenClass(BYTES, false).lookupClass();
        return new Isolating(NAME).define(NAME, BYTES);
    }

    public static void main(String[] args) throws InterruptedException {
        int count = Integer.parseInt(args[0]);
        AtomicLong total = new AtomicLong();
        Thread[] threads = new Thread[2];
        for (int t = 0; t < threads.length; t++) {
            boolean isHidden = t == 0;
            threads[t] = new Thread(() -> {
                try {
                    for (int i = 0; i < count; i++) {
                        IntUnaryOperator work = (IntUnaryOperator) define(isHidden).getConstructor().newInstance();
                        total.addAndGet(work.applyAsInt(i % 100 == 0 ? 30_000 : 10));
                    }
                } catch (ReflectiveOperationException e) {
                    throw new AssertionError(e);
                }
            });
            threads[t].start();
        }
        for (Thread thread : threads) thread.join();
        System.gc();
        System.out.println(total);
        System.out.println(ManagementFactory.getClassLoadingMXBean().getUnloadedClassCount() >= 2L * count);
        ManagementFactory.getMemoryPoolMXBeans().stream()
                .filter(pool -> pool.getName().equals("Metaspace"))
                .forEach(pool -> System.out.println(pool.getUsage().getUsed() < 12 << 20));
    }
}
