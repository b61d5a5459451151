// What does a thread see of an object that reaches it through a data race?
//
//     jmmvm explore samples/FinalFields.java           published after its constructor: x is always 1, y may be 0
//     jmmvm explore samples/FinalFields.java escape    published by its constructor: x may be 0 too
//
// When a constructor ends, its final fields are frozen: whoever gets the reference only after that sees their values,
// with no synchronization at all (JLS 17.5). A plain field has no such guarantee. Nor has a final one if `this` escapes
// before the end, even in the constructor's very last statement.
public class FinalFields {
    static class Point {
        final int x;
        int y;

        Point(boolean escapes) {
            x = 1;
            y = 2;
            if (escapes) shared = this;
        }
    }

    static Point shared;

    public static void main(String[] args) {
        boolean escapes = args.length > 0;
        if (escapes && !args[0].equals("escape")) throw new IllegalArgumentException("expected: escape");

        new Thread(() -> {
            Point point = new Point(escapes);
            if (!escapes) shared = point;
        }, "writer").start();

        Point seen = shared;
        System.out.println(seen == null ? "not there yet" : "final x = " + seen.x + ", plain y = " + seen.y);
    }
}
