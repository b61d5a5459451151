// check: explore {} => exit 0; complete; outcomes 1, 1, 2
// No execution sees what the constructor, the arbiter or a thread-safe class changed in the one before.

import org.openjdk.jcstress.annotations.*;
import org.openjdk.jcstress.infra.results.III_Result;

@JCStressTest
@State
@Outcome(id = "1, 1, 2", expect = Expect.ACCEPTABLE)
public class StaticStateStartsAfresh {
    static final StringBuffer text = new StringBuffer();
    static int made, judged;
    final int number = ++made;

    @Actor
    public void first() {
        text.append('a');
    }

    @Actor
    public void second() {
        text.append('b');
    }

    @Arbiter
    public void judge(III_Result result) {
        result.r1 = number;
        result.r2 = ++judged;
        result.r3 = text.length();
    }
}
