// Does a thread ever see another thread's write to a plain field?
//
//     jmmvm --memory=jmm samples/VisibilityTest.java [VARIANT]    what Java allows
//     jmmvm samples/VisibilityTest.java [VARIANT]                 what this machine does
//
// threadA counts while a flag is true, and a second later threadB clears it. The loop has to end only if that write
// happens-before one of threadA's reads (JLS 17.4.5).
//     VARIANT          must end?  compiled   why it must, or need not
//     plain            no         hoisted    nothing orders the write before any read
//     volatile         yes        ends       a volatile write synchronizes with every later read
//     shared-lock      yes        ends       threadB's unlock synchronizes with threadA's next lock
//     other-lock       no         ends       threadB never releases the lock that threadA takes
//     sleep, yield     no         ends       neither has any synchronization semantics (JLS 17.3)
//     busy-wait        no         ends       time that passes orders nothing
//     boxed            no         hoisted    nor does allocating an Integer
//     println          yes        ends       but only because threadB prints after its write, through one monitor
//     println-alone    no         ends       threadB does not print after its write
//
// Where the compiler has hoisted the read out of the loop, threadA spins on an old value. jmmvm says so after a second
// and ends the loop, unless you pass --stale-loops=hang; `java` usually hangs on `plain`. The other loops that need not
// end hold a lock or a call, across which this compiler moves no read. That is luck of the implementation, and so is
// that every variant ends with -Xint: an interpreter loads the field each time round.
public class VisibilityTest {
    static boolean flag = true;
    static volatile boolean volatileFlag = true;
    static final Object sharedLock = new Object(), otherLock = new Object();

    static long countUntilCleared(String variant) {
        long count = 0;
        switch (variant) {
            case "plain" -> { while (flag) count++; }
            case "volatile" -> { while (volatileFlag) count++; }
            case "shared-lock" -> { while (flagUnder(sharedLock)) count++; }
            case "other-lock" -> { while (flagUnder(otherLock)) count++; }
            case "sleep" -> { for (; flag; count++) sleep(10); }
            case "yield" -> { for (; flag; count++) Thread.yield(); }
            case "busy-wait" -> { for (; flag; count++) busyWait(20_000); }
            case "boxed" -> {
                Integer boxed = 0;
                while (flag) boxed++;
                count = boxed;
            }
            default -> {
                while (flag) {
                    System.out.println(++count);
                    sleep(200);  // Only to keep the output short.
                }
            }
        }
        return count;
    }

    static void clear(String variant) {
        System.out.println("threadB clears the flag");  // Before the write, so that println's lock does not publish it.
        switch (variant) {
            case "volatile" -> volatileFlag = false;
            case "shared-lock" -> { synchronized (sharedLock) { flag = false; } }
            default -> flag = false;
        }
        if (variant.equals("println")) System.out.println("threadB has cleared it");
    }

    static boolean flagUnder(Object lock) {
        synchronized (lock) {
            return flag;
        }
    }

    static void busyWait(long nanos) {
        long end = System.nanoTime() + nanos;
        while (System.nanoTime() < end) {}
    }

    static void sleep(long millis) {
        try {
            Thread.sleep(millis);
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    public static void main(String[] args) {
        String variants = "plain|volatile|shared-lock|other-lock|sleep|yield|busy-wait|boxed|println|println-alone";
        String variant = args.length > 0 ? args[0] : "plain";
        if (!("|" + variants + "|").contains("|" + variant + "|")) {
            throw new IllegalArgumentException("expected one of " + variants);
        }

        Thread threadA = new Thread(() -> {
            System.out.println("threadA counts while the flag is true (" + variant + ")");
            long count = countUntilCleared(variant);
            System.out.println("threadA saw false after counting to " + count);
        }, "threadA");
        Thread threadB = new Thread(() -> clear(variant), "threadB");
        threadA.start();
        sleep(1000);
        threadB.start();
    }
}
