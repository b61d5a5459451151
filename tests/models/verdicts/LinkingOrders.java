// check: --races => exit 66; says LinkingOrders\.data
// check: explore --memory=weak => complete
// Linking an access mode orders nothing: the two threads use different arrays.
// jdks: 17 21
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

public class LinkingOrders {
    static final VarHandle INTS = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);
    static int data;

    public static void main(String[] args) throws Exception {
        if (args.length > 0) { INTS.setVolatile(new byte[8], 0, 1); int unused = (int) INTS.getVolatile(new byte[8], 0); }
        Thread writer = new Thread(() -> {
            data = 5;
            INTS.setVolatile(new byte[8], 0, 1);                // an array that no other thread sees
        });
        writer.start();
        Thread.sleep(100);
        int unused = (int) INTS.getVolatile(new byte[8], 0);    // another private array
        System.out.println("data = " + data);
        writer.join();
    }
}
