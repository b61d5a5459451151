// A writer sets the data and then a flag. Can a reader that sees the flag still miss the data?
//
//     jmmvm explore --memory=weak samples/MessagePassing.java [none|writer|reader|both]   # who has a fence
//     jmmvm --trace=cache --replay=TOKEN samples/MessagePassing.java writer               # how an outcome came about
//
// It can in two ways. The flag may overtake the data in the writer's store buffer, which a StoreStore fence forbids.
// Or the reader may use its old copy of the data while the invalidation waits in its queue, which a LoadLoad fence
// forbids. So it takes both. x86 does neither, as --memory=tso shows.
import java.lang.invoke.VarHandle;
import java.util.List;

public class MessagePassing {
    static class Mailbox {
        long data;
        long p1, p2, p3, p4, p5, p6, p7;  // Puts the two in different cache lines.
        long flag;
    }

    public static void main(String[] args) throws InterruptedException {
        String fenced = args.length > 0 ? args[0] : "none";
        if (!List.of("none", "writer", "reader", "both").contains(fenced)) {
            throw new IllegalArgumentException(fenced + " is not none, writer, reader or both");
        }
        boolean writerFences = fenced.equals("writer") || fenced.equals("both");
        boolean readerFences = fenced.equals("reader") || fenced.equals("both");

        Mailbox box = new Mailbox();
        Thread writer = new Thread(() -> {
            box.data = 42;
            if (writerFences) VarHandle.storeStoreFence();
            box.flag = 1;
        }, "writer");
        box.data = 0;  // So main, the reader, starts with the data's line in its cache.
        writer.start();

        long flag = box.flag;
        if (readerFences) VarHandle.loadLoadFence();
        long data = box.data;

        writer.join();
        System.out.println("flag = " + flag + ", data = " + data);
    }
}
