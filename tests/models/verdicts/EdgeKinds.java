// check: --races {} group => exit 0
// check: explore {} group => complete; outcomes 1
// check: --races {} enumerate => exit 0
// check: explore {} enumerate => complete; outcomes 1
// check: --races {} allStacks => exit 0
// check: --races {} interruptedPark => exit 0
// check: explore {} interruptedPark => complete; outcomes 1
// check: --races {} methodHandle => exit 0
// check: explore {} methodHandle => exit 0; complete
// check: --races {} getter => exit 0
// check: --races {} invoke => exit 0
// check: explore {} invoke => exit 0; complete
// check: --races {} ensure => exit 0
// check: --races {} enumByName => exit 0
// check: --races {} loadingOrdersNothing => exit 66
// check: --races {} formattingOrdersNothing => exit 66
// check: --races {} classValue => exit 0
// check: explore {} classValue => complete; outcomes 1 1
// check: explore --memory=all {} finalInList => complete; outcomes none | 1
// check: explore --memory=all {} finalInLibrary => complete; outcomes none | 1
// check: explore --memory=all {} finalInClone => complete; outcomes none | 1
// check: explore {} clonedArray => complete; outcomes none | 0 | 1
// check: explore {} acquireUpdate => complete; outcomes none | 0 | 1
// check: explore {} releaseUpdate => complete; outcomes none | 0 | 1
// check: explore --memory=all {} releaseThenAcquireUpdate => complete; outcomes none | 1
// check: --races {} releaseThenAcquireUpdate => exit 0
// Each way to learn of an end, an interrupt or an initialisation is an edge, and nothing else is.

import java.lang.invoke.*;
import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.atomic.*;

public class EdgeKinds {
    static int data;
    static Object shared;
    static int flag;

    static class Lazy {
        static int value;
        static { data = 1; }
        static void touch() {}
    }
    enum Kind { ONLY; static { data = 1; } }
    static class Item { int value; }
    static class Box implements Cloneable {
        final Item item = item();
        Box copy() throws CloneNotSupportedException { return (Box) clone(); }
    }

    static Item item() {
        Item item = new Item();
        item.value = 1;
        return item;
    }

    /** Both threads use a class in the given way, and then read what its initialiser wrote. */
    static void afterUse(Both.Action use) throws InterruptedException {
        Both.Action read = () -> {
            use.run();
            if (data != 1) throw new AssertionError("missed the initialiser");
        };
        Both.run(read, read);
    }

    static VarHandle handleOfFlag() throws ReflectiveOperationException {
        return MethodHandles.lookup().findStaticVarHandle(EdgeKinds.class, "flag", int.class);
    }

    public static void main(String[] args) throws Throwable {
        switch (args[0]) {
            case "group" -> {
                Thread worker = Both.start("worker", () -> data = 1);
                while (worker.getThreadGroup() != null) Thread.yield();
                System.out.println(data);
            }
            case "enumerate" -> {
                ThreadGroup group = new ThreadGroup("own");
                new Thread(group, () -> data = 1).start();
                while (group.activeCount() != 0) Thread.yield();
                System.out.println(data);
            }
            case "allStacks" -> {
                Thread worker = Both.start("worker", () -> data = 1);
                while (Thread.getAllStackTraces().containsKey(worker)) Thread.sleep(1);
                System.out.println(data);
            }
            case "interruptedPark" -> {
                Thread worker = Both.start("worker", () -> {
                    try {
                        new CountDownLatch(1).await();
                    } catch (InterruptedException e) {
                        System.out.println(data);
                    }
                });
                data = 1;
                worker.interrupt();
            }
            case "methodHandle" -> {
                MethodHandle touch = MethodHandles.lookup().findStatic(Lazy.class, "touch", MethodType.methodType(void.class));
                afterUse(() -> { touch.invokeExact(); });
            }
            case "getter" -> {
                MethodHandle getter = MethodHandles.lookup().findStaticGetter(Lazy.class, "value", int.class);
                afterUse(() -> { int unused = (int) getter.invokeExact(); });
            }
            case "invoke" -> {
                afterUse(() -> Lazy.class.getDeclaredMethod("touch").invoke(null));
            }
            case "ensure" -> {
                afterUse(() -> MethodHandles.lookup().ensureInitialized(Lazy.class));
            }
            case "enumByName" -> {
                afterUse(() -> Enum.valueOf(Kind.class, "ONLY"));
            }
            case "loadingOrdersNothing" -> {
                Both.run(() -> {
                    data = 1;
                    Class.forName("java.util.BitSet", false, EdgeKinds.class.getClassLoader());
                    MethodType.methodType(Item.class, Box.class);
                }, () -> {
                    Thread.sleep(10);
                    Class.forName("java.util.BitSet", false, EdgeKinds.class.getClassLoader());
                    MethodType.methodType(Item.class, Box.class);
                    data = 2;
                });
            }
            case "formattingOrdersNothing" -> {
                Both.run(() -> {
                    data = 1;
                    String.format("%.2f", 1.5);
                }, () -> {
                    Thread.sleep(10);
                    String.format("%.2f", 1.5);
                    data = 2;
                });
            }
            case "classValue" -> {
                ClassValue<Item> items = new ClassValue<>() {
                    @Override protected Item computeValue(Class<?> type) { return item(); }
                };
                int[] seen = new int[2];
                Both.run(() -> seen[0] = items.get(Box.class).value, () -> seen[1] = items.get(Box.class).value);
                System.out.println(seen[0] + " " + seen[1]);
            }
            case "finalInList" -> {
                Both.run(() -> shared = List.of(item()), () -> {
                    Object seen = shared;
                    System.out.println(seen == null ? "none" : ((Item) ((List<?>) seen).get(0)).value);
                });
            }
            case "finalInLibrary" -> {
                Both.run(() -> shared = Executors.callable(() -> {}, item()), () -> {
                    Object seen = shared;
                    System.out.println(seen == null ? "none" : ((Item) ((Callable<?>) seen).call()).value);
                });
            }
            case "finalInClone" -> {
                Both.run(() -> shared = new Box().copy(), () -> {
                    Object seen = shared;
                    System.out.println(seen == null ? "none" : ((Box) seen).item.value);
                });
            }
            case "clonedArray" -> {
                int[] ones = {1};
                Both.run(() -> shared = ones.clone(), () -> {
                    Object seen = shared;
                    System.out.println(seen == null ? "none" : ((int[]) seen)[0]);
                });
            }
            case "acquireUpdate" -> {
                VarHandle handle = handleOfFlag();
                Both.run(() -> {
                    data = 1;
                    int unused = (int) handle.getAndAddAcquire(1);
                }, () -> System.out.println((int) handle.getVolatile() == 0 ? "none" : data));
            }
            case "releaseUpdate" -> {
                VarHandle handle = handleOfFlag();
                Both.run(() -> {
                    data = 1;
                    handle.setVolatile(1);
                }, () -> System.out.println((int) handle.getAndAddRelease(1) == 0 ? "none" : data));
            }
            case "releaseThenAcquireUpdate" -> {
                VarHandle handle = handleOfFlag();
                Both.run(() -> {
                    data = 1;
                    int unused = (int) handle.getAndSetRelease(1);
                }, () -> System.out.println((int) handle.getAndAddAcquire(0) == 0 ? "none" : data));
            }
            default -> throw new IllegalArgumentException(args[0]);
        }
    }
}
