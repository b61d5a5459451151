// check: explore --memory=sc => exit 0; complete
// There is no loop here, so nothing is stuck.
// jdks: 17 21

import java.lang.invoke.*;
import java.nio.*;
import org.openjdk.jcstress.annotations.*;
import org.openjdk.jcstress.infra.results.ZZ_Result;

@JCStressTest
@Outcome(expect = Expect.ACCEPTABLE, desc = "anything")
@State
public class ByteViewCasStuck {
    static final VarHandle WORD = MethodHandles.byteBufferViewVarHandle(float[].class, ByteOrder.LITTLE_ENDIAN);
    final ByteBuffer memory = ByteBuffer.allocate(8);

    @Actor
    public void left(ZZ_Result r) {
        r.r1 = WORD.compareAndSet(memory, 0, 0f, 1f);
    }

    @Actor
    public void right(ZZ_Result r) {
        r.r2 = WORD.compareAndSet(memory, 0, 0f, 2);
    }
}
