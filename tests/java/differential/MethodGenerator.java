import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Writes a random verifiable method that always ends. Paths part and meet with whatever is on the stack. */
class MethodGenerator extends StraightCode {
    static final String CLASS = "Generated";
    private static final int PUBLIC = 1, STATIC = 8, SYNCHRONIZED = 0x20, MAX_STACK = 100, MAX_NESTING = 3;

    private final String result;  // The method's return descriptor.
    private int nesting, monitors;

    private MethodGenerator(Random random, Assembler assembler, List<Operation> callees, String result) {
        super(random, assembler, callees);
        this.result = result;
    }

    /** A Subject whose method calls a few static ones. */
    static byte[] generateClass(long seed) {
        Random random = new Random(seed * 0x9e3779b97f4a7c15L);
        Assembler assembler = new Assembler();
        for (String type : Operation.STATIC_FIELD_TYPES) assembler.field(STATIC, Operation.staticField(type), type);
        assembler.defaultConstructor();

        List<Operation> callees = new ArrayList<>();
        for (int index = 0; index < 2; index++) {
            List<String> types = Operation.STATIC_FIELD_TYPES;
            String result = random.nextInt(8) == 0 ? "V" : types.get(random.nextInt(types.size()));
            StringBuilder parameters = new StringBuilder();
            for (int count = random.nextInt(5); count > 0; count--) parameters.append(Type.ALL.get(random.nextInt(6)).descriptor);
            String descriptor = new MethodGenerator(random, assembler, List.of(), result).generate(STATIC, "callee" + index, parameters.toString(), 1);
            callees.add(Operation.call(INVOKESTATIC, CLASS, "callee" + index, descriptor));
        }
        new MethodGenerator(random, assembler, callees, "J").generate(PUBLIC, "run", "IJFD", 5);
        return assembler.finish(CLASS, "Subject");
    }

    /** A Box is added as the last parameter. Returns the descriptor. */
    private String generate(int flags, String name, String parameters, int parts) {
        int slot = flags == STATIC ? 0 : 1;
        for (Type parameter : Type.parse(parameters)) {
            variables[slot] = parameter;
            slot += parameter.slots();
        }
        variables[slot] = Type.BOX;
        load(Type.BOX, slot);
        store(box);
        apply(LCONST_0, 0, Type.LONG);
        store(checksum);
        for (int part = 0; part < parts; part++) {
            if (flags == STATIC) block();
            else guarded(null);
            consumeVariables();
        }
        while (!stack.isEmpty()) consume();
        leave();
        String descriptor = "(" + parameters + "LBox;)" + result;
        code.finish(flags | (chance(15) ? SYNCHRONIZED : 0), name, descriptor, MAX_STACK, nextLocal);
        return descriptor;
    }

    private void consumeVariables() {
        for (int variable = 0; variable < VARIABLES; variable++) {
            if (variables[variable] == null) continue;
            load(variables[variable], slotOf(variable));
            consume();
        }
    }

    /** A method that returns a narrow integer is handed any int, which the VM must narrow. */
    private void leave() {
        if (result.equals("V")) {
            code.op(RETURN);
            return;
        }
        Type type = Type.parse(result).get(0);
        if (type == Type.BOX || (type != Type.LONG && chance(50))) {
            push(type);
        } else {
            load(Type.LONG, checksum);
            if (type != Type.LONG) apply(I2L + 3 + Math.max(0, type.family() - 1), 1, type);  // l2i, l2f or l2d
        }
        apply(IRETURN + type.family(), 1);
    }

    private void block() {
        nesting++;
        for (int count = random.nextInt(nesting == 1 ? 24 : 8); count > 0; count--) {
            int roll = nesting > MAX_NESTING ? 100 : random.nextInt(100);
            if (roll < 7) conditional();
            else if (roll < 9) loop();
            else if (roll < 11) selection();
            else if (roll < 14) guarded(pick(List.of("RuntimeException", "RuntimeException", "NullPointerException", "ArithmeticException")));
            else if (roll < 15) locked();
            else if (roll < 16) subroutine();
            else step();
        }
        nesting--;
    }

    private void jump(int opcode, Assembler.Label target) {
        boolean isWide = opcode == GOTO && chance(10);
        code.op(isWide ? GOTO_W : opcode);
        code.target(target, isWide ? 4 : 2);
    }

    private void branch(Assembler.Label target) {
        int form = random.nextInt(6);
        if (form < 2) operate(Operation.ARITHMETIC.subList(Operation.ARITHMETIC.size() - 5, Operation.ARITHMETIC.size()));  // A comparison.
        Type type = form < 4 ? Type.INT : Type.BOX;
        List<Type> operands = form == 2 || form == 3 || form == 4 ? List.of(type, type) : List.of(type);
        supply(operands);
        operands.forEach(operand -> pop());
        if (type == Type.INT) jump((operands.size() == 1 ? IFEQ : IF_ICMPEQ) + random.nextInt(6), target);
        else jump((operands.size() == 1 ? IFNULL : IF_ACMPEQ) + random.nextInt(2), target);
    }

    private void conditional() {
        Assembler.Label otherwise = new Assembler.Label(), end = new Assembler.Label();
        branch(otherwise);
        State before = state();
        block();
        if (chance(50)) {
            if (monitors == 0 && chance(8)) {
                leave();
            } else if (chance(8)) {
                apply(NEW, 0).u2(assembler.type("java/lang/IllegalStateException"));
                code.op(DUP);
                code.op(INVOKESPECIAL).u2(assembler.member(10, "java/lang/IllegalStateException", "<init>", "()V"));
                code.op(ATHROW);
            } else {
                reconcile(before);
            }
            restore(before);
            code.bind(otherwise);
            return;
        }
        State after = state();
        jump(GOTO, end);
        restore(before);
        code.bind(otherwise);
        block();
        reconcile(after);
        code.bind(end);
    }

    private void loop() {
        Assembler.Label head = new Assembler.Label(), end = new Assembler.Label();
        int counter = nextLocal++;
        pushInt(1 + random.nextInt(3));
        store(counter);
        State atHead = state();
        boolean testsFirst = chance(50);
        code.bind(head);
        if (testsFirst) {
            local(ILOAD, counter);
            jump(IFLE, end);
        }
        block();
        reconcile(atHead);
        increment(counter, -1);
        if (!testsFirst) local(ILOAD, counter);
        jump(testsFirst ? GOTO : IFGT, head);
        code.bind(end);
    }

    private void selection() {
        Assembler.Label[] cases = new Assembler.Label[2 + random.nextInt(3)];  // The last is the default.
        for (int index = 0; index < cases.length; index++) cases[index] = new Assembler.Label();
        Assembler.Label end = new Assembler.Label();
        if (chance(50)) pushSmallInt();
        else supply(List.of(Type.INT));
        boolean isDense = chance(50);
        int count = cases.length - 1;
        int key = chance(80) ? random.nextInt(3) - 1 : chance(50) || !isDense ? Integer.MIN_VALUE : Integer.MAX_VALUE - count + 1;
        Assembler.Bytes bytes = apply(isDense ? TABLESWITCH : LOOKUPSWITCH, 1);
        while (bytes.size() % 4 != 0) bytes.u1(0);
        code.target(cases[count], 4);
        if (isDense) bytes.u4(key).u4(key + count - 1);
        else bytes.u4(count);
        for (int index = 0; index < count; index++, key = Math.max(key + 1 + random.nextInt(2), -1)) {
            if (!isDense) bytes.u4(key);
            code.target(cases[index], 4);
        }
        State before = state();
        for (Assembler.Label label : cases) {
            code.bind(label);
            block();
            reconcile(before);
            if (chance(70)) jump(GOTO, end);
        }
        code.bind(end);
    }

    /** Writes a block that is covered by a handler, and the start of that handler. Returns the state after the block. */
    private State tryBlock(String caught, Assembler.Label end, Runnable epilogue) {
        Type[] surviving = variables.clone();
        int[] retypingsBefore = retypings.clone();
        int start = code.bytes.size();
        code.op(NOP);
        block();
        int limit = code.bytes.size();
        State after = state();
        epilogue.run();
        jump(GOTO, end);
        code.handler(start, limit, caught == null ? null : "java/lang/" + caught);
        for (int variable = 0; variable < VARIABLES; variable++) {
            if (retypings[variable] != retypingsBefore[variable]) surviving[variable] = null;
        }
        restore(new State(List.of(Type.BOX), surviving));
        return after;
    }

    private void guarded(String caught) {
        Assembler.Label end = new Assembler.Label();
        State after = tryBlock(caught, end, () -> { });
        callOnTop("Box", "digestException", "(Ljava/lang/Throwable;)I", Type.INT);
        consume();
        consumeVariables();
        reconcile(after);
        code.bind(end);
    }

    private void locked() {
        Assembler.Label end = new Assembler.Label();
        int lock = nextLocal++;
        supply(List.of(Type.BOX));
        apply(DUP, 0, Type.BOX);
        store(lock);
        apply(MONITORENTER, 1);
        Runnable unlock = () -> {
            load(Type.BOX, lock);
            apply(MONITOREXIT, 1);
        };
        monitors++;
        State after = tryBlock(null, end, unlock);
        monitors--;
        unlock.run();
        code.op(ATHROW);
        restore(after);
        code.bind(end);
    }

    /** Its body has no branches: verifiers differ on which of the wilder subroutines they accept. */
    private void subroutine() {
        Assembler.Label body = new Assembler.Label(), end = new Assembler.Label();
        int returnAddress = nextLocal++;
        State before = state();
        for (int calls = 1 + random.nextInt(2); calls > 0; calls--) jump(JSR, body);
        jump(GOTO, end);
        code.bind(body);
        local(ISTORE + Type.BOX.family(), returnAddress);
        for (int count = random.nextInt(5); count > 0; count--) step();
        reconcile(before);
        local(RET, returnAddress);
        code.bind(end);
    }
}
