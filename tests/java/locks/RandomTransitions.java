// flags: -XX:+UseBiasedLocking -Xmx256m -Xmn64m -XX:BiasedLockingBulkRebiasThreshold=4 -XX:BiasedLockingBulkRevokeThreshold=9
// flags: -XX:BiasedLockingDecayTime=1000000 -XX:+UnlockDiagnosticVMOptions -XX:GuaranteedAsyncDeflationInterval=0
// Three threads take turns at seeded random lock operations, and every header is printed after each. It covers the
// combinations of transitions, bulk operations and full collections that nobody thought of. Arguments: [seed [rounds]].
import java.lang.invoke.MethodHandles;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;

public class RandomTransitions {
    static final int OBJECTS = 12;
    static final int STEPS = 90;

    /** Each round locks instances of a new copy of this class, which has a count and an epoch of its own. */
    public static class Lock {}

    enum Operation { ENTER, EXIT, HASH, HOLDS_LOCK, NOTIFY, WAIT }

    record Order(Operation operation, Object object) {}

    static final class Actor extends Thread {
        final BlockingQueue<Order> orders = new LinkedBlockingQueue<>();
        final Semaphore done = new Semaphore(0);
        final Deque<Object> held = new ArrayDeque<>();
        long token;

        Actor(String name) {
            super(name);
            setDaemon(true);
            start();
            Object probe = new Object() {};
            perform(Operation.ENTER, probe);
            token = TransitionTable.word(probe) >>> 10;
            exit();
        }

        @Override
        public void run() {
            try {
                serveUntilExit();
            } catch (InterruptedException e) {
                throw new AssertionError(e);
            }
        }

        void serveUntilExit() throws InterruptedException {
            for (Order order = orders.take(); order.operation != Operation.EXIT; order = orders.take()) {
                try {
                    obey(order.operation, order.object);
                } catch (IllegalMonitorStateException e) {
                    System.out.print("(refused) ");
                }
                done.release();
            }
        }

        void obey(Operation operation, Object object) throws InterruptedException {
            switch (operation) {
                case HASH -> object.hashCode();
                case HOLDS_LOCK -> System.out.print("(" + Thread.holdsLock(object) + ") ");
                case NOTIFY -> object.notify();
                case WAIT -> object.wait(1);
                default -> {
                    synchronized (object) {
                        done.release();
                        serveUntilExit();
                    }
                }
            }
        }

        void send(Operation operation, Object object) {
            if (operation == Operation.ENTER) held.push(object);
            orders.add(new Order(operation, object));
        }

        void perform(Operation operation, Object object) {
            send(operation, object);
            done.acquireUninterruptibly();
        }

        void exit() {
            if (held.poll() != null) perform(Operation.EXIT, null);
        }

        /** Compares identities, since a hash would change the header. */
        boolean holds(Object object) {
            return held.stream().anyMatch(each -> each == object);
        }

        void enter(Object object) {
            Actor holder = ACTORS.stream().filter(each -> each != this && each.holds(object)).findAny().orElse(null);
            send(Operation.ENTER, object);
            if (holder != null) {
                while (getState() != State.BLOCKED) Thread.yield();
                while (holder.holds(object)) holder.exit();
            }
            done.acquireUninterruptibly();
        }
    }

    static final List<Actor> ACTORS = new ArrayList<>();

    static String state(Object object) {
        long word = TransitionTable.word(object);
        if ((word & 7) != 5) return (word & 3) == 0 ? "th" : (word & 3) == 2 ? "in" : word >>> 8 == 0 ? "un" : "ha";
        String owner = ACTORS.stream().filter(each -> each.token == word >>> 10).map(Actor::getName).findAny().orElse("-");
        return owner + (word >>> 8 & 3);
    }

    static void round(Class<?> lockClass, SplittableRandom random) throws Exception {
        Object[] objects = new Object[OBJECTS];
        for (int i = 0; i < OBJECTS; i++) objects[i] = lockClass.getConstructor().newInstance();
        for (int step = 0; step < STEPS; step++) {
            Actor actor = ACTORS.get(random.nextInt(ACTORS.size()));
            int index = random.nextInt(OBJECTS);
            int dice = random.nextInt(200);
            StringBuilder line = new StringBuilder(actor.getName() + " " + index + " " + dice + ":");
            if (dice < 70) {
                actor.enter(objects[index]);
            } else if (dice < 140) {
                actor.exit();
            } else if (dice < 165) {
                objects[index] = lockClass.getConstructor().newInstance();
            } else if (dice < 199) {
                Object object = actor.held.isEmpty() || random.nextBoolean() ? objects[index] : actor.held.peek();
                actor.perform(Operation.values()[random.nextInt(2, 6)], object);
            } else {
                System.gc();
            }
            for (Object object : objects) line.append(' ').append(state(object));
            System.out.println(line);
        }
        for (Actor actor : ACTORS) {
            while (!actor.held.isEmpty()) actor.exit();
        }
    }

    public static void main(String[] args) throws Exception {
        SplittableRandom random = new SplittableRandom(args.length > 0 ? Long.parseLong(args[0]) : 1);
        byte[] lockClass = RandomTransitions.class.getResourceAsStream("RandomTransitions$Lock.class").readAllBytes();
        for (String name : List.of("A", "B", "C")) ACTORS.add(new Actor(name));
        for (int rounds = args.length > 1 ? Integer.parseInt(args[1]) : 20; rounds > 0; rounds--) {
            round(MethodHandles.lookup().defineHiddenClass(lockClass, true).lookupClass(), random);
        }
    }
}
