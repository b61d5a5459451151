// A compact source file, with a constructor that sets a field before it calls super.
// args: one two
import module java.base;

abstract class Shape {
    Shape() {
        IO.println("sides seen by Shape: " + sides());
    }

    abstract int sides();
}

class Polygon extends Shape {
    final int sides;

    Polygon(int sides) {
        if (sides < 3) throw new IllegalArgumentException(sides + " sides");
        this.sides = sides;
        super();
    }

    int sides() {
        return sides;
    }
}

String greeting = "arguments: ";

void main(String[] args) throws Exception {
    IO.println(greeting + List.of(args));
    new Polygon(5);
    try {
        new Polygon(2);
    } catch (IllegalArgumentException _) {
        IO.println("refused");
    }
    IO.println(Stream.of(1, 2, 3, 4, 5).gather(Gatherers.mapConcurrent(2, n -> n * n)).toList());
    IO.println(getClass().getName() + " " + getClass().accessFlags() + " " + int[].class.accessFlags());
    IO.println(StackWalker.getInstance(StackWalker.Option.DROP_METHOD_INFO)
            .walk(frames -> frames.map(StackWalker.StackFrame::getClassName).toList()));
    try (Arena arena = Arena.ofShared()) {
        MemorySegment segment = arena.allocate(ValueLayout.JAVA_INT, 4);
        segment.setAtIndex(ValueLayout.JAVA_INT, 3, 42);
        IO.println(Arrays.toString(segment.toArray(ValueLayout.JAVA_INT)));
    }
}
