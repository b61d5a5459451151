package jmmvm.stress;

import java.util.HashMap;

/** Tells results apart quickly: each level branches on one field, and a leaf stands for one outcome. */
public final class OutcomeTree {
    private static final int SMALL_VALUES = 16;

    private final OutcomeTree[] bySmallValue = new OutcomeTree[SMALL_VALUES];
    private final HashMap<Object, OutcomeTree> byValue = new HashMap<>();

    /** Of a leaf, once its outcome has been seen. */
    Tally.Entry entry;

    public OutcomeTree child(long value) {
        if (value < 0 || value >= SMALL_VALUES) return childByKey(value);
        OutcomeTree child = bySmallValue[(int) value];
        return child != null ? child : (bySmallValue[(int) value] = new OutcomeTree());
    }

    public OutcomeTree child(double value) {
        return child(Double.doubleToLongBits(value));
    }

    /** Any other object may change later, or equal one that prints differently, so its text stands for it. */
    public OutcomeTree child(Object value) {
        boolean isPlainValue = value == null || value instanceof Integer || value instanceof Boolean;
        return childByKey(isPlainValue ? value : value.toString());
    }

    private OutcomeTree childByKey(Object key) {
        OutcomeTree child = byValue.get(key);
        if (child == null) byValue.put(key, child = new OutcomeTree());
        return child;
    }
}
