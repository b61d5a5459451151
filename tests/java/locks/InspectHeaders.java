// jmmvm.Inspect finds age, hash and holder wherever a lock has put them, and changes nothing by looking.
import jmmvm.Inspect;

public class InspectHeaders {
    static class Item {
        long wide;
        int narrow;
    }

    static void show(Object object) {
        Inspect.Header header = Inspect.header(object);
        if (header.word() != Mark.UNSAFE.getLong(object, 0L) || header.state() != Inspect.state(object)) {
            throw new AssertionError(header);
        }
        System.out.println(header.state() + " bias=" + name(header.biasOwner()) + " holder=" + name(header.holder())
                + " hashed=" + (header.hash() != 0));
    }

    static String name(Thread thread) {
        return thread == null ? "-" : thread.getName();
    }

    public static void main(String[] args) throws Exception {
        Item item = new Item();
        show(item); // expect: BIASABLE bias=- holder=- hashed=false
        synchronized (item) {
            Thread other = new Thread(() -> show(item)); // expect: BIASED bias=main holder=main hashed=false
            other.start();
            other.join();
        }
        show(item); // expect: BIASED bias=main holder=- hashed=false
        System.out.println(Inspect.revocations(Item.class)); // expect: 0
        int hash = item.hashCode();
        System.out.println(Inspect.revocations(Item.class)); // expect: 1
        show(item); // expect: UNLOCKED bias=- holder=- hashed=true
        synchronized (item) {
            show(item); // expect: THIN bias=- holder=main hashed=true
            System.out.println(Inspect.header(item).hash() == hash); // expect: true
            item.wait(1);
            show(item); // expect: INFLATED bias=- holder=main hashed=true
            System.out.println(Inspect.header(item).hash() == hash); // expect: true
        }

        Inspect.Layout layout = Inspect.layout(item);
        System.out.println(layout.size() + " " + layout.offsetOf("narrow") + " " + layout.offsetOf("wide")); // expect: 24 12 16
        System.out.println(layout.toString().equals(Inspect.instanceLayout(Item.class).toString())); // expect: true
        System.out.println(Inspect.layout(new byte[9]).size()); // expect: 32
        try {
            layout.offsetOf("missing");
        } catch (IllegalArgumentException e) {
            System.out.println(e.getMessage()); // expect: InspectHeaders$Item has no instance field missing
        }
    }
}
