// Each thread counts the bytes that it has allocated, through refills of its buffer and collections.
// flags: -Xmx32m
// also: --gc-stress
import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;

public class AllocatedBytes {
    static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    static volatile Object sink;

    // In whole megabytes, so that what the VM allocates on the way does not count.
    static long megabytesOf(int arrays, int length) {
        long before = THREADS.getCurrentThreadAllocatedBytes();
        for (int i = 0; i < arrays; i++) sink = new byte[length - 16];
        return THREADS.getCurrentThreadAllocatedBytes() - before >> 20;
    }

    public static void main(String[] args) throws InterruptedException {
        System.out.println(megabytesOf(0, 16) + " " + megabytesOf(64 << 10, 1 << 10) + " " + megabytesOf(10, 4 << 20));
        long[] ids = {Thread.currentThread().getId(), Long.MAX_VALUE};
        Thread other = new Thread(() -> {
            long[] bytes = THREADS.getThreadAllocatedBytes(ids);
            System.out.println((bytes[0] >> 20 >= 104) + " " + bytes[1] + " " + megabytesOf(3, 1 << 20));
        });
        other.start();
        other.join();
        System.out.println(THREADS.getThreadAllocatedBytes(other.getId()));
    }
}
