// check: explore --reads=future {} atomic => complete; outcomes -1 0 | 0 0 | 5 0
// check: explore --reads=future {} uninitialisedAtomic => complete; outcomes -1 0 | 0 0 | 1 0
// check: explore --reads=future {} reflected => complete; includes 1 1
// check: explore --reads=future {} cloned => complete; includes 1 1
// check: explore --reads=future {} innerArray => complete; includes 1 1
// check: explore --reads=future {} immutable => complete; outcomes -1 0 | 5 0
// check: explore --reads=future {} finalAndVolatile => exit 3; says INCOMPLETE: it cannot let a read see an object
// check: explore --reads=future {} computedStrings => exit 3; says INCOMPLETE: it cannot let a read see an object
// check: explore --reads=future {} afterFence => exit 3; says INCOMPLETE: .* has passed a fence
// However an object was made, its races are committed, or else the search says that it is incomplete.

import java.lang.invoke.VarHandle;
import java.lang.reflect.Array;
import java.util.concurrent.atomic.*;

public class Origins {
    record Immutable(int value) {}

    static class Mixed {
        final int id = hashCode();
        volatile int value = 5;
    }

    static Object p, q;
    static int r1, r2;
    int x, y;

    static void run(Runnable one, Runnable two) throws InterruptedException {
        Thread first = new Thread(one), second = new Thread(two);
        first.start();
        second.start();
        first.join();
        second.join();
        System.out.println(r1 + " " + r2);
    }

    static void bufferLoads(int[] a) throws InterruptedException {
        run(() -> { r1 = a[0]; a[1] = 1; }, () -> { r2 = a[1]; a[0] = 1; });
    }

    public static void main(String[] args) throws Exception {
        switch (args[0]) {
            // An atomic's value is volatile and not final, so its default may be seen.
            case "atomic" -> run(() -> p = new AtomicInteger(5), () -> r1 = p instanceof AtomicInteger a ? a.get() : -1);
            case "uninitialisedAtomic" -> run(
                    () -> r1 = p instanceof AtomicBoolean a ? (a.get() ? 1 : 0) : -1,
                    () -> p = new AtomicBoolean(true));
            case "reflected" -> {
                Origins o = Origins.class.getConstructor().newInstance();
                run(() -> { r1 = o.x; o.y = 1; }, () -> { r2 = o.y; o.x = 1; });
            }
            case "cloned" -> bufferLoads(new int[2].clone());
            case "innerArray" -> bufferLoads(((int[][]) Array.newInstance(int.class, 2, 2))[1]);
            case "immutable" -> run(() -> p = new Immutable(5), () -> r1 = p instanceof Immutable i ? i.value : -1);
            case "finalAndVolatile" -> run(() -> p = new Mixed(), () -> r1 = p instanceof Mixed m ? m.value : -1);
            case "computedStrings" -> run(
                    () -> { r1 = p != null ? 1 : 0; q = "q" + args.length; },
                    () -> { r2 = q != null ? 1 : 0; p = "p" + args.length; });
            case "afterFence" -> {
                int[] a = new int[2];
                run(() -> { VarHandle.acquireFence(); r1 = a[0]; a[1] = 1; },
                    () -> { VarHandle.acquireFence(); r2 = a[1]; a[0] = 1; });
            }
            default -> throw new IllegalArgumentException(args[0]);
        }
    }
}
