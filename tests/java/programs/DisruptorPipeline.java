// The LMAX Disruptor passes events through a ring with nothing but Unsafe's ordered stores and CAS. Two producers feed
// a diamond of handlers, which use plain fields: a lost, repeated or half-written event changes the totals.
// classpath: /usr/share/java/disruptor.jar
import com.lmax.disruptor.*;
import com.lmax.disruptor.dsl.*;
import com.lmax.disruptor.util.DaemonThreadFactory;
import java.util.concurrent.CountDownLatch;

public class DisruptorPipeline {
    static final int PRODUCERS = 2, EVENTS = 10_000;

    static class Event {
        int producer;
        long value, square;
        String text;
    }

    static class Totals implements EventHandler<Event> {
        final CountDownLatch done = new CountDownLatch(PRODUCERS);
        final long[] next = new long[PRODUCERS];
        long squares, digits, outOfOrder;

        @Override public void onEvent(Event event, long sequence, boolean endOfBatch) {
            if (event.value != next[event.producer]++) outOfOrder++;
            squares += event.square;
            digits += event.text.length();
            if (event.value == EVENTS - 1) done.countDown();
        }
    }

    static void run(WaitStrategy strategy) throws InterruptedException {
        Disruptor<Event> disruptor =
            new Disruptor<>(Event::new, 1024, DaemonThreadFactory.INSTANCE, ProducerType.MULTI, strategy);
        EventHandler<Event> square = (event, sequence, endOfBatch) -> event.square = event.value * event.value;
        EventHandler<Event> print = (event, sequence, endOfBatch) -> event.text = Long.toString(event.value);
        Totals totals = new Totals();
        disruptor.handleEventsWith(square, print).then(totals);
        RingBuffer<Event> ring = disruptor.start();
        for (int i = 0; i < PRODUCERS; i++) {
            int producer = i;
            new Thread(() -> {
                for (long value = 0; value < EVENTS; value++) {
                    ring.publishEvent((event, sequence, boxed) -> {
                        event.producer = producer;
                        event.value = boxed;
                    }, value);
                }
            }).start();
        }
        totals.done.await();
        disruptor.shutdown();
        System.out.printf("%s: squares %d, digits %d, out of order %d, cursor %d%n", strategy.getClass().getSimpleName(),
            totals.squares, totals.digits, totals.outOfOrder, ring.getCursor());
    }

    public static void main(String[] args) throws InterruptedException {
        run(new BlockingWaitStrategy());
        run(new LiteBlockingWaitStrategy());
        run(new SleepingWaitStrategy());
        run(new YieldingWaitStrategy());
    }
}
