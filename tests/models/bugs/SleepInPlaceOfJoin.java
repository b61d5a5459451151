// finds: exception
// memory: sc
// Sleeping orders nothing.

public class SleepInPlaceOfJoin {
    static volatile int value;

    public static void main(String[] args) throws Exception {
        new Thread(() -> value = 1).start();
        Thread.sleep(2000);
        assert value == 1;
    }
}
