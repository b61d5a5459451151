// HotSpotDiagnosticMXBean.dumpThreads lists virtual threads too, with the locks that each holds and waits for.
// modes: plain
// also: --gc-stress
import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.LockSupport;

public class DumpToFile {
    static class Held {}
    static class Blocker {}

    static final Held HELD = new Held();

    static void park() {
        synchronized (HELD) {
            while (true) LockSupport.park(new Blocker());
        }
    }

    static void enter() {
        synchronized (HELD) {}
    }

    static synchronized void await() {
        try {
            while (true) DumpToFile.class.wait();
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    static void start(Thread.Builder builder, Runnable body, Thread.State state) throws Exception {
        CompletableFuture<Thread> started = new CompletableFuture<>();
        Executors.newThreadPerTaskExecutor(builder.factory()).execute(() -> {
            started.complete(Thread.currentThread());
            body.run();
        });
        Thread thread = started.get();
        while (thread.getState() != state) Thread.sleep(1);
    }

    public static void main(String[] args) throws Exception {
        start(Thread.ofVirtual().name("parker"), DumpToFile::park, Thread.State.WAITING);
        start(Thread.ofPlatform().daemon().name("enterer"), DumpToFile::enter, Thread.State.BLOCKED);
        start(Thread.ofPlatform().daemon().name("waiter"), DumpToFile::await, Thread.State.WAITING);
        Path file = Files.createTempFile("threads", ".txt");
        Files.delete(file);
        ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class)
                .dumpThreads(file.toString(), HotSpotDiagnosticMXBean.ThreadDumpFormat.TEXT_PLAIN);
        String[] threads = Files.readString(file).split("\n\n");
        Files.delete(file);
        for (String name : List.of("parker", "enterer", "waiter")) {
            for (String thread : threads) {
                if (!thread.contains('"' + name + '"')) continue;
                thread.lines()
                        .filter(line -> !line.contains("java.base/"))
                        // HotSpot also lists the monitor that a thread has given up to wait.
                        .filter(line -> !line.contains("locked <java.lang.Class"))
                        .forEach(line -> System.out.println(line.replaceAll("^#\\d+ | \\S+Z$|@\\w+", "")));
            }
        }
    }
}
