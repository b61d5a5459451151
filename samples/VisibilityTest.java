// Does a thread ever see another thread's write to a plain field?
//
//     jmmvm samples/VisibilityTest.java             the flag is a plain field
//     jmmvm samples/VisibilityTest.java volatile    the flag is volatile
//
// threadA counts while the flag is true, and a second later threadB clears it. Nothing orders that write before
// threadA's reads of a plain flag (JLS 17.4.5), so the loop may run for ever. On `java` it usually does, because the
// JIT compiler hoists the read out of the loop. An interpreter reads the field each time round, and x86 keeps caches
// coherent, so here the loop ends: by luck of the implementation. Only the volatile twin is sure to end everywhere.
public class VisibilityTest {
    static boolean flag = true;
    static volatile boolean volatileFlag = true;

    public static void main(String[] args) throws InterruptedException {
        boolean useVolatile = args.length > 0;
        if (useVolatile && !args[0].equals("volatile")) throw new IllegalArgumentException("expected: volatile");

        Thread threadA = new Thread(() -> {
            System.out.println("threadA counts while the " + (useVolatile ? "volatile" : "plain") + " flag is true");
            long count = 0;
            if (useVolatile) {
                while (volatileFlag) count++;
            } else {
                while (flag) count++;
            }
            System.out.println("threadA saw false after counting to " + count);
        }, "threadA");

        Thread threadB = new Thread(() -> {
            // It prints first: println takes a lock, which must not come between the write and threadA's reads.
            System.out.println("threadB clears the flag");
            if (useVolatile) {
                volatileFlag = false;
            } else {
                flag = false;
            }
        }, "threadB");

        threadA.start();
        Thread.sleep(1000);
        threadB.start();
    }
}
