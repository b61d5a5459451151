// flags: -Xmx16m -XX:MaxDirectMemorySize=8m
// What the VM tracks beside the heap must not keep objects alive: each loop uses several times the limit in all.
import java.nio.ByteBuffer;
import java.util.concurrent.Semaphore;

public class ReclaimedOutsideTheHeap {
    static final Semaphore finalized = new Semaphore(0);
    static Object sink;

    static class Finalizable {
        final byte[] ballast = new byte[1 << 20];

        @Override
        @SuppressWarnings("deprecation")
        protected void finalize() { finalized.release(); }
    }

    static void dropFinalizable() { new Finalizable(); }

    public static void main(String[] args) throws InterruptedException {
        String kept = new String("kept " + args.length).intern(), padding = "x".repeat(4000);
        for (int i = 0; i < 15_000; i++) sink = (padding + i).intern();
        System.out.println("interned strings; a live one stays " + (kept == ("kept " + args.length).intern()));

        for (int i = 0; i < 40; i++) sink = ByteBuffer.allocateDirect(1 << 20);
        System.out.println("direct buffers");

        for (int i = 0; i < 40; i++) {
            dropFinalizable();
            System.gc();
            finalized.acquire();
        }
        System.out.println("finalized objects, each once " + (finalized.availablePermits() == 0));

        for (int i = 0; i < 60; i++) {
            byte[] lock = new byte[1 << 20];
            synchronized (lock) { lock.wait(1); }
        }
        System.out.println("objects with monitors");

        for (int i = 0; i < 60; i++) {
            byte[] captured = new byte[1 << 20];
            Thread thread = new Thread(() -> ThreadLocal.withInitial(() -> captured).get());
            thread.start();
            thread.join();
        }
        System.out.println("ended threads");
    }
}
