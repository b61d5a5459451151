// check: --races {} random => exit 66; says data race on JdkCachesOrderNothing.data
// check: --races {} localRandom => exit 66; says data race on JdkCachesOrderNothing.data
// check: --races {} threadLocal => exit 66; says data race on JdkCachesOrderNothing.data
// check: --races {} format => exit 66; says data race on JdkCachesOrderNothing.data
// check: --races {} ownCounter => exit 0
// The counters and maps in the JDK's static fields promise no happens-before edge. The program's own do.

import java.text.SimpleDateFormat;
import java.util.*;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;

public class JdkCachesOrderNothing {
    static final AtomicLong counter = new AtomicLong();
    static int data;

    static void use(String what) {
        switch (what) {
            case "random" -> new Random().nextInt();
            case "localRandom" -> ThreadLocalRandom.current().nextInt();
            case "threadLocal" -> new ThreadLocal<String>().get();
            case "format" -> new SimpleDateFormat("yy").format(new Date());
            default -> counter.incrementAndGet();
        }
    }

    public static void main(String[] args) throws InterruptedException {
        new Thread(() -> {
            data = 1;
            use(args[0]);
        }).start();
        Thread.sleep(1000);
        use(args[0]);
        System.out.println(data);
    }
}
