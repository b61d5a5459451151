import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Writes single instructions with random operands, and tracks the types that they leave on the stack and in locals. */
class TypedCode implements Op {
    /** Few, so that a store often hits a local whose old value is still on the stack, or half of a long. */
    static final int VARIABLES = 12;
    static final long[] INTEGERS = {0, 1, -1, 2, 3, 5, 7, 8, -8, 31, 32, 33, 63, 64, 127, -128, 255, 256, 32767, -32768, 65535, 65536,
        Integer.MAX_VALUE, Integer.MIN_VALUE, 0xffffffffL, 1L << 32, 0x123456789abcdefL, Long.MAX_VALUE, Long.MIN_VALUE};
    static final double[] REALS = {0, 1, 2, -0d, -1, 0.1, -2.5, 1e10, -1e19, 0x1p31, 0x1p63, Float.MIN_VALUE, Float.MAX_VALUE,
        Double.MIN_VALUE, Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY};

    record State(List<Type> stack, Type[] variables) {}

    final Random random;
    final Assembler assembler;
    final Assembler.Code code;
    List<Type> stack = new ArrayList<>();
    Type[] variables = new Type[VARIABLES];       // Null where unusable.
    final int[] retypings = new int[VARIABLES];  // How often each has changed its type.
    final int checksum, box;                     // Locals that keep their types.
    int nextLocal;
    private final int gap;                       // Before the last variables, so that they need `wide`.

    TypedCode(Random random, Assembler assembler) {
        this.random = random;
        this.assembler = assembler;
        code = assembler.new Code();
        gap = chance(20) ? 246 : 0;
        checksum = VARIABLES + gap + 1;
        box = checksum + 2;
        nextLocal = box + 1;
    }

    boolean chance(int percent) { return random.nextInt(100) < percent; }
    <T> T pick(List<T> choices) { return choices.get(random.nextInt(choices.size())); }
    Type anyType() { return Type.ALL.get(random.nextInt(chance(25) ? 1 : chance(75) ? 5 : Type.ALL.size())); }
    Type top() { return stack.get(stack.size() - 1); }
    Type pop() { return stack.remove(stack.size() - 1); }
    State state() { return new State(List.copyOf(stack), variables.clone()); }

    void restore(State state) {
        stack = new ArrayList<>(state.stack);
        variables = state.variables.clone();
    }

    int slotOf(int variable) { return variable < VARIABLES - 3 ? variable : variable + gap; }

    /** A variable of the type, or -1. */
    int findVariable(Type type) {
        int first = random.nextInt(VARIABLES);
        for (int step = 0; step < VARIABLES; step++) {
            if (variables[(first + step) % VARIABLES] == type) return (first + step) % VARIABLES;
        }
        return -1;
    }

    void local(int opcode, int slot) {
        if (slot > 255 || chance(3)) code.op(WIDE).u1(opcode).u2(slot);
        else code.op(opcode).u1(slot);
    }

    void load(Type type, int slot) {
        if (slot < 4 && chance(90)) code.op(ILOAD_0 + 4 * type.family() + slot);
        else local(ILOAD + type.family(), slot);
        stack.add(type);
    }

    void store(int slot) {
        int family = pop().family();
        if (slot < 4 && chance(90)) code.op(ISTORE_0 + 4 * family + slot);
        else local(ISTORE + family, slot);
    }

    void storeVariable(int variable) {
        if (variable > 0 && variables[variable - 1] != null && variables[variable - 1].slots() == 2) retype(variable - 1, null);
        if (top().slots() == 2 && variable + 1 < VARIABLES) retype(variable + 1, null);
        retype(variable, top());
        store(slotOf(variable));
    }

    private void retype(int variable, Type type) {
        if (variables[variable] != type) retypings[variable]++;
        variables[variable] = type;
    }

    void increment(int slot, int amount) {
        if (slot > 255 || amount != (byte) amount) code.op(WIDE).u1(IINC).u2(slot, amount);
        else code.op(IINC).u1(slot, amount);
    }

    void pushInt(int value) {
        if (value >= -1 && value <= 5) code.op(ICONST_0 + value);
        else if (value == (byte) value) code.op(BIPUSH).u1(value);
        else if (value == (short) value) code.op(SIPUSH).u2(value);
        else loadConstant(assembler.number(3, value));
        stack.add(Type.INT);
    }

    void loadConstant(int index) {
        if (index < 256) code.op(LDC).u1(index);
        else code.op(LDC_W).u2(index);
    }

    void pushConstant(Type type) {
        long integer = chance(90) ? INTEGERS[random.nextInt(INTEGERS.length)] : random.nextLong();
        int index = random.nextInt(REALS.length);
        switch (type) {
            case INT -> {
                pushInt((int) integer);
                return;
            }
            case LONG -> {
                if (integer == 0 || integer == 1) code.op(LCONST_0 + (int) integer);
                else code.op(LDC2_W).u2(assembler.number(5, integer));
            }
            case FLOAT -> {
                if (index <= 2) code.op(FCONST_0 + index);
                else loadConstant(assembler.number(4, Float.floatToIntBits((float) REALS[index])));
            }
            case DOUBLE -> {
                if (index <= 1) code.op(DCONST_0 + index);
                else code.op(LDC2_W).u2(assembler.number(6, Double.doubleToLongBits(REALS[index])));
            }
            default -> {
                if (chance(3)) {
                    code.op(ACONST_NULL);
                } else {
                    local(ILOAD + type.family(), box);
                    if (type.isArray()) code.op(GETFIELD).u2(assembler.member(9, "Box", type.boxField, type.descriptor));
                }
            }
        }
        stack.add(type);
    }

    /** A local or a constant: the values that the translator keeps off the real stack. */
    void push(Type type) {
        int variable = chance(70) ? findVariable(type) : -1;
        if (variable < 0) pushConstant(type);
        else load(type, slotOf(variable));
    }

    /** For an instruction whose operands are on the stack. The result takes the bytes that follow the opcode. */
    Assembler.Bytes apply(int opcode, int operands, Type... results) {
        for (; operands > 0; operands--) pop();
        stack.addAll(List.of(results));
        return code.op(opcode);
    }

    void apply(Operation operation) {
        int opcode = operation.opcode();
        Assembler.Bytes bytes = apply(opcode, operation.operands().size(), operation.results().toArray(new Type[0]));
        if (operation.owner() == null) return;
        int tag = opcode <= PUTFIELD ? 9 : opcode == INVOKEINTERFACE ? 11 : 10;
        bytes.u2(assembler.member(tag, operation.owner(), operation.name(), operation.descriptor()));
        if (opcode == INVOKEINTERFACE) bytes.u1(operation.operands().stream().mapToInt(Type::slots).sum(), 0);
    }

    /** Takes the top value into the checksum. Java does not say which NaN an operation gives, so all count alike. */
    void consume() {
        switch (top()) {
            case INT, LONG -> { }
            case FLOAT -> callOnTop("java/lang/Float", "floatToIntBits", "(F)I", Type.INT);
            case DOUBLE -> callOnTop("java/lang/Double", "doubleToLongBits", "(D)J", Type.LONG);
            default -> callOnTop("Box", "digest", "(Ljava/lang/Object;)I", Type.INT);
        }
        if (top() == Type.INT) apply(I2L, 1, Type.LONG);
        load(Type.LONG, checksum);
        code.op(LDC2_W).u2(assembler.number(5, 1_000_003));
        code.op(IMUL + 1);
        apply(IADD + 1, 2, Type.LONG);
        store(checksum);
    }

    void callOnTop(String owner, String name, String descriptor, Type result) {
        apply(INVOKESTATIC, 1, result).u2(assembler.member(10, owner, name, descriptor));
    }

    /** Makes the stack and the variables fit a place where paths meet. What fits already stays where it is. */
    void reconcile(State wanted) {
        int common = 0;
        while (common < Math.min(stack.size(), wanted.stack.size()) && stack.get(common) == wanted.stack.get(common)) common++;
        while (stack.size() > common) consume();
        while (stack.size() < wanted.stack.size()) push(wanted.stack.get(stack.size()));
        for (int variable = 0; variable < VARIABLES; variable++) {
            if (wanted.variables[variable] == null || wanted.variables[variable] == variables[variable]) continue;
            push(wanted.variables[variable]);
            storeVariable(variable);
        }
        restore(wanted);
    }
}
