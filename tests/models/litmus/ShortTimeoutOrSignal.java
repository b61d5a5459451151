// sc: signalled=false | signalled=true
// tso: signalled=false | signalled=true
// jmm: signalled=false | signalled=true
// A short timeout may expire first.

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

public class ShortTimeoutOrSignal {
    static final CountDownLatch latch = new CountDownLatch(1);

    public static void main(String[] args) throws Exception {
        new Thread(latch::countDown).start();
        System.out.println("signalled=" + latch.await(10, TimeUnit.MILLISECONDS));
    }
}
