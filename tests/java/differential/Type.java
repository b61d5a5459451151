import java.util.ArrayList;
import java.util.List;

/** The types of the values that generated code handles. The arrays are in the order of their load instructions. */
enum Type {
    INT("I", "i"), LONG("J", "j"), FLOAT("F", "f"), DOUBLE("D", "d"), BOX("LBox;", "next"),
    INTS("[I", "is"), LONGS("[J", "js"), FLOATS("[F", "fs"), DOUBLES("[D", "ds"), BOXES("[LBox;", "boxes"),
    BYTES("[B", "bs"), CHARS("[C", "cs"), SHORTS("[S", "ss"), BOOLEANS("[Z", "zs");

    static final List<Type> ALL = List.of(values());

    final String descriptor;
    final String boxField;

    Type(String descriptor, String boxField) {
        this.descriptor = descriptor;
        this.boxField = boxField;
    }

    int slots() { return this == LONG || this == DOUBLE ? 2 : 1; }
    int family() { return Math.min(ordinal(), BOX.ordinal()); }
    int arrayFamily() { return (this == BOOLEANS ? BYTES : this).ordinal() - INTS.ordinal(); }
    boolean isReference() { return compareTo(BOX) >= 0; }
    boolean isArray() { return compareTo(BOX) > 0; }
    Type element() { return parse(descriptor.substring(1)).get(0); }
    String className() { return this == BOX ? "Box" : descriptor; }

    /** A run of field descriptors. Every class stands for Box, and the narrow integers for int. */
    static List<Type> parse(String descriptors) {
        List<Type> types = new ArrayList<>();
        for (int start = 0, end; start < descriptors.length(); start = end) {
            end = descriptors.charAt(start) == '[' ? start + 1 : start;
            end = descriptors.charAt(end) == 'L' ? descriptors.indexOf(';', end) + 1 : end + 1;
            Type found = descriptors.charAt(start) == 'L' ? BOX : INT;
            for (Type type : ALL) {
                if (descriptors.startsWith(type.descriptor, start)) found = type;
            }
            if (descriptors.charAt(start) != 'V') types.add(found);
        }
        return types;
    }
}
