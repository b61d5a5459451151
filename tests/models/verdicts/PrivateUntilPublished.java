// check: explore {} hotWrite => complete; outcomes none | 0 | 7
// check: --memory=jmm {} hotFreeze => prints 7
// check: --races {} hotFreeze => exit 66; says 1 racy location
// check: --races {} hotRelease => exit 66; says 1 racy location
// check: explore --memory=jmm {} ownLocks => complete; says 1 outcome in 1 execution
// check: --races --gc-stress {} acrossCollections => exit 66; says Item.value
// Private objects are free, and yet what was done to them counts once they are shared.

import java.util.concurrent.atomic.*;

public class PrivateUntilPublished {
    static class Item { int value; }
    static class Box {
        final Item item;
        Box(Item item) { this.item = item; }
    }

    static Object shared;
    static int data;

    /** An opaque read always sees the newest write in an ordinary run, and acquires nothing. */
    static Object newest() throws ReflectiveOperationException {
        return java.lang.invoke.MethodHandles.lookup()
                .findStaticVarHandle(PrivateUntilPublished.class, "shared", Object.class).getOpaque();
    }

    static Item item(int value) {
        Item item = new Item();
        item.value = value;
        return item;
    }

    public static void main(String[] args) throws Throwable {
        switch (args[0]) {
            case "hotWrite" -> {
                Both.run(() -> {
                    for (int i = 0; i < 1000; i++) item(i);
                    shared = item(7);
                }, () -> {
                    Object seen = shared;
                    System.out.println(seen == null ? "none" : ((Item) seen).value);
                });
            }
            case "hotFreeze" -> {
                Both.run(() -> {
                    for (int i = 0; i < 1000; i++) new Box(null);
                    shared = new Box(item(7));
                }, () -> {
                    Thread.sleep(50);
                    System.out.println(((Box) newest()).item.value);
                });
            }
            case "hotRelease" -> {
                Both.run(() -> {
                    AtomicInteger flag = null;
                    for (int i = 0; i < 1000; i++) {
                        if (i == 999) data = 7;
                        flag = new AtomicInteger();
                        flag.set(1);
                    }
                    shared = flag;
                }, () -> {
                    Thread.sleep(50);
                    if (((AtomicInteger) newest()).get() == 1) System.out.println(data);
                });
            }
            case "ownLocks" -> {
                Both.Action work = () -> {
                    StringBuffer text = new StringBuffer();
                    AtomicInteger count = new AtomicInteger();
                    for (int i = 0; i < 50; i++) text.append(count.incrementAndGet());
                };
                Both.run(work, work);
            }
            case "acrossCollections" -> {
                Item[] items = {new Item()};
                System.gc();
                Both.Action bump = () -> {
                    for (int i = 0; i < 200; i++) item(i);
                    items[0].value++;
                };
                Both.run(bump, bump);
            }
            default -> throw new IllegalArgumentException(args[0]);
        }
    }
}
