import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Writes random code without branches. It prefers instructions that use what is on the stack already. */
class StraightCode extends TypedCode {
    private final int stackLimit;
    private final List<Operation> callees;

    StraightCode(Random random, Assembler assembler, List<Operation> callees) {
        super(random, assembler);
        this.callees = callees;
        stackLimit = chance(25) ? 22 : 6;
    }

    void step() {
        while (stack.size() > stackLimit) consume();
        int roll = random.nextInt(100);
        if (stack.isEmpty() || roll < 10) pushSome();
        else if (roll < 35) operate(Operation.ARITHMETIC);
        else if (roll < 48) assign();
        else if (roll < 53) incrementSome();
        else if (roll < 68) shuffle();
        else if (roll < 76) operate(Operation.FIELDS);
        else if (roll < 84) operate(callees.isEmpty() || chance(70) ? Operation.CALLS : callees);
        else if (roll < 92) accessElement();
        else if (roll < 96) useObject();
        else consume();
    }

    private void pushSome() {
        for (int count = 1 + random.nextInt(stackLimit / 2); count > 0; count--) push(anyType());
    }

    /** How many of the first operands lie on top of the stack. */
    private int present(List<Type> operands) {
        int count = Math.min(operands.size(), stack.size());
        while (count > 0 && !stack.subList(stack.size() - count, stack.size()).equals(operands.subList(0, count))) count--;
        return count;
    }

    void supply(List<Type> operands) {
        for (int index = chance(90) ? present(operands) : 0; index < operands.size(); index++) {
            push(operands.get(index));
            if (chance(5)) incrementSome();
        }
    }

    void operate(List<Operation> choices) {
        Operation operation = pick(choices);
        for (int tries = 0; tries < 4 && present(operation.operands()) == 0; tries++) operation = pick(choices);
        supply(operation.operands());
        apply(operation);
        if (!operation.results().isEmpty() && chance(30)) assign();
    }

    private void assign() {
        if (chance(30)) apply(top().slots() == 2 ? DUP2 : DUP, 0, top());
        int variable = chance(70) ? findVariable(top()) : -1;
        storeVariable(variable >= 0 ? variable : random.nextInt(VARIABLES));
    }

    private void incrementSome() {
        int variable = findVariable(Type.INT);
        if (variable >= 0) increment(slotOf(variable), (short) INTEGERS[random.nextInt(INTEGERS.length)]);
    }

    /** How many values fill exactly that many slots below the top `skipped` values, or -1. */
    private int valuesIn(int slots, int skipped) {
        int count = 0;
        for (; slots > 0 && skipped + count < stack.size(); count++) slots -= stack.get(stack.size() - 1 - skipped - count).slots();
        return slots == 0 ? count : -1;
    }

    private void shuffle() {
        int slots = 1 + random.nextInt(2), slotsBelow = random.nextInt(3);
        int moved = valuesIn(slots, 0), passed = moved < 0 ? -1 : valuesIn(slotsBelow, moved);
        if (passed < 0) return;
        if (slotsBelow == 0 && chance(30)) {
            apply(slots == 1 ? POP : POP2, moved);
        } else if (slots == 1 && slotsBelow == 1 && chance(50)) {
            apply(SWAP, 2, top(), stack.get(stack.size() - 2));
        } else {
            code.op(DUP + 3 * (slots - 1) + slotsBelow);
            stack.addAll(stack.size() - moved - passed, new ArrayList<>(stack.subList(stack.size() - moved, stack.size())));
        }
    }

    /** An index or a length, which mostly suits an array of four. */
    void pushSmallInt() {
        if (chance(30)) {
            pushInt(chance(90) ? random.nextInt(4) : random.nextInt(7) - 2);
            return;
        }
        push(Type.INT);
        pushInt(chance(90) ? 3 : 5);
        apply(chance(95) ? IAND : IREM, 2, Type.INT);
        if (chance(30)) {
            apply(DUP, 0, Type.INT);
            int variable = random.nextInt(VARIABLES);
            storeVariable(variable);
        }
    }

    private Type anyArray() { return Type.ALL.get(Type.INTS.ordinal() + random.nextInt(Type.ALL.size() - Type.INTS.ordinal())); }

    private void accessElement() {
        if (!top().isArray()) push(anyArray());
        Type array = top();
        if (chance(8)) push(Type.INT);
        else pushSmallInt();
        if (chance(50)) {
            apply(IALOAD + array.arrayFamily(), 2, array.element());
            if (chance(30)) assign();
        } else {
            push(array.element());
            apply(IASTORE + array.arrayFamily(), 3);
        }
    }

    private void useObject() {
        if (!top().isReference()) push(chance(50) ? Type.BOX : anyArray());
        Type other = chance(70) ? top() : chance(50) ? Type.BOX : anyArray();
        String name = other == Type.BOX && chance(20) ? "Box$Twin" : other.className();
        switch (random.nextInt(6)) {
            case 0 -> apply(CHECKCAST, 1, other).u2(assembler.type(name));
            case 1 -> apply(INSTANCEOF, 1, Type.INT).u2(assembler.type(name));
            case 2 -> newArray();
            case 3 -> {
                apply(NEW, 0, Type.BOX).u2(assembler.type("Box"));
                apply(DUP, 0, Type.BOX);
                push(Type.INT);
                apply(Operation.call(INVOKESPECIAL, "Box", "<init>", "(I)V"));
            }
            case 4 -> {
                loadConstant(assembler.string("text"));
                pushSmallInt();
                code.op(INVOKEVIRTUAL).u2(assembler.member(10, "java/lang/String", "charAt", "(I)C"));
            }
            default -> {
                if (top().isArray()) apply(ARRAYLENGTH, 1, Type.INT);
            }
        }
        if (chance(40)) assign();
    }

    private void newArray() {
        Type array = anyArray();
        if (chance(70)) pushInt(4);
        else pushSmallInt();
        if (chance(20)) {
            pushInt(4);
            apply(MULTIANEWARRAY, 2, array).u2(assembler.type("[" + array.descriptor)).u1(2);
            pushInt(0);
            apply(IALOAD + Type.BOXES.arrayFamily(), 2, array);
        } else if (array == Type.BOXES) {
            apply(ANEWARRAY, 1, array).u2(assembler.type(chance(70) ? "Box" : "Box$Twin"));
        } else {
            apply(NEWARRAY, 1, array).u1(4 + "ZCFDBSIJ".indexOf(array.descriptor.charAt(1)));
        }
    }
}
