// check: explore {} passing => exit 0; complete; outcomes 0 0 | 0 1 | 1 1
// check: explore --races {} guarded => exit 66; says Data race on OneWayFences.flag; omits Data race on OneWayFences.data
// check: explore {} overwrite loadLoad => complete; outcomes unseen | 1 | 2
// check: explore {} overwrite acquire => complete; outcomes unseen | 2
// check: explore --races {} reuse storeStore => exit 66; says Data race on OneWayFences.data
// check: explore --races {} reuse twice => exit 66; says Data race on OneWayFences.data
// check: explore --races {} reuse release => exit 0; complete
// check: explore --races {} reuse both => exit 0; complete
// check: explore {} relay storeStore => complete; includes 1 0
// check: explore {} relay release => complete; excludes 1 0
// check: explore --reads=future {} buffering loadLoad => includes 1 1
// check: explore --reads=future {} buffering storeStore => says INCOMPLETE
// check: explore --reads=future {} buffering release => complete; excludes 1 1
// Neither storeStoreFence nor loadLoadFence keeps a later write behind an earlier read.

import java.lang.invoke.VarHandle;
import java.util.concurrent.atomic.AtomicInteger;

public class OneWayFences {
    static int data, flag, first, second;
    static final AtomicInteger signal = new AtomicInteger(), opaque = new AtomicInteger();
    static String kind;

    static void fence() {
        if (kind.equals("acquire") || kind.equals("both")) VarHandle.acquireFence();
        if (kind.equals("release")) VarHandle.releaseFence();
        if (kind.equals("loadLoad")) VarHandle.loadLoadFence();
        if (kind.equals("twice")) VarHandle.storeStoreFence();
        if (kind.equals("storeStore") || kind.equals("twice") || kind.equals("both")) VarHandle.storeStoreFence();
    }

    static void together(Runnable... actors) throws InterruptedException {
        Thread[] threads = new Thread[actors.length];
        for (int i = 0; i < actors.length; i++) threads[i] = new Thread(actors[i]);
        for (Thread thread : threads) thread.start();
        for (Thread thread : threads) thread.join();
    }

    static void publish() {
        data = 1;
        VarHandle.storeStoreFence();
        flag = 1;
    }

    public static void main(String[] args) throws InterruptedException {
        kind = args[args.length - 1];
        switch (args[0]) {
            case "passing" -> together(OneWayFences::publish, () -> {
                first = flag;
                VarHandle.loadLoadFence();
                second = data;
            });
            case "guarded" -> together(OneWayFences::publish, () -> {
                if (flag == 0) return;
                VarHandle.loadLoadFence();
                second = data;
            });
            case "overwrite" -> {
                together(() -> { data = 1; signal.setRelease(1); }, () -> {
                    if ((first = signal.getOpaque()) == 0) return;
                    fence();
                    data = 2;
                });
                System.out.println(first == 0 ? "unseen" : data);
                return;
            }
            case "reuse" -> together(() -> { first = data; fence(); signal.setOpaque(1); }, () -> {
                if (signal.getAcquire() == 1) data = 1;
            });
            case "relay" -> together(() -> opaque.setOpaque(1), () -> {
                int seen = opaque.getOpaque();
                fence();
                signal.setOpaque(seen);
            }, () -> {
                first = signal.getAcquire();
                second = opaque.getOpaque();
            });
            default -> together(() -> { first = data; fence(); flag = 1; }, () -> { second = flag; fence(); data = 1; });
        }
        System.out.println(first + " " + second);
    }
}
