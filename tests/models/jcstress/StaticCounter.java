// check: explore --memory=sc => exit 0; complete; outcomes 1, 2 | 2, 1
// Each execution starts from the same static state, even if only an object behind a final field has changed.

import java.util.concurrent.atomic.AtomicInteger;
import org.openjdk.jcstress.annotations.*;
import org.openjdk.jcstress.infra.results.II_Result;

@JCStressTest
@Outcome(expect = Expect.ACCEPTABLE, desc = "anything")
@State
public class StaticCounter {
    static final AtomicInteger COUNT = new AtomicInteger();

    @Actor
    public void left(II_Result r) {
        r.r1 = COUNT.incrementAndGet();
    }

    @Actor
    public void right(II_Result r) {
        r.r2 = COUNT.incrementAndGet();
    }
}
