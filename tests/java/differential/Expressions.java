import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;

/** The expressions of ProgramGenerator. Types are field descriptors. Few expressions throw while Cell's input is tame. */
class Expressions implements Op {
    static final String CELL = "LCell;";
    static final List<String> VALUE_TYPES = List.of("I", "I", "I", "J", "J", "F", "D", "D", CELL);
    static final List<String> ELEMENT_TYPES = List.of("I", "I", "I", "J", "F", "D", CELL, "B", "C", "S");
    static final List<String> FIELDS = List.of("fieldZ", "fieldB", "fieldC", "fieldS", "fieldI", "fieldI", "fieldJ", "fieldF",
        "fieldD", "fieldL", "fieldI", "fieldJ", "fieldD", "fieldL", "volatileI", "volatileJ");
    static final List<String> CLASSES = List.of("Cell", "Cell", "Cell$Second", "Cell$Third");
    /** About how many statements one call of a method may run. */
    static final int BUDGET = 1500;

    enum Role {
        PLAIN,
        /** An int that is a valid index, with room to spare. It is never assigned. */
        INDEX,
        /** An object, or an array of LOCAL_LENGTH elements, that escapes on cold paths only. It is never assigned. */
        LOCAL
    }

    static final int LOCAL_LENGTH = 4;

    record Variable(String type, int slot, Role role) {}

    /** A static method of the generated class. Its first parameter is how often it may still call itself. */
    record Callee(String name, List<String> parameters, String result, int cost) {
        String descriptor() { return "(I" + String.join("", parameters) + ")" + result; }
    }

    final Random random;
    final Assembler assembler;
    final Assembler.Code code;
    final List<Callee> callees;
    final List<Variable> scope = new ArrayList<>();
    /** How often the code that is being written runs in one call, and the sum of that over all statements. */
    int frequency = 1, cost;

    Expressions(Random random, Assembler assembler, List<Callee> callees) {
        this.random = random;
        this.assembler = assembler;
        this.code = assembler.new Code();
        this.callees = callees;
    }

    boolean chance(int percent) { return random.nextInt(100) < percent; }
    <T> T pick(List<T> choices) { return choices.get(random.nextInt(choices.size())); }

    static int family(String type) { return type.length() > 1 ? 4 : Math.max(0, "IJFD".indexOf(type)); }
    static int slots(String type) { return type.equals("J") || type.equals("D") ? 2 : 1; }
    static int arrayFamily(String element) { return "IJFDLBCS".indexOf(element.charAt(0)); }
    static String onStack(String type) { return family(type) == 0 ? "I" : type; }
    static String typeOfField(String name) { return name.endsWith("L") ? CELL : name.substring(name.length() - 1); }

    /** Null if there is none. */
    Variable find(Predicate<Variable> wanted) {
        List<Variable> found = scope.stream().filter(wanted).toList();
        return found.isEmpty() ? null : pick(found);
    }

    Variable find(String type, Role role) { return find(each -> each.type.equals(type) && each.role == role); }

    void local(int opcode, Variable variable) {
        if (variable.slot < 256) code.op(opcode + family(variable.type)).u1(variable.slot);
        else code.op(WIDE).u1(opcode + family(variable.type)).u2(variable.slot);
    }

    void load(Variable variable) { local(ILOAD, variable); }
    void store(Variable variable) { local(ISTORE, variable); }
    void push(int value) { code.op(LDC_W).u2(assembler.number(3, value)); }
    void field(int opcode, String name, String type) { code.op(opcode).u2(assembler.member(9, "Cell", name, type)); }
    void call(int opcode, String owner, String name, String descriptor) { code.op(opcode).u2(assembler.member(10, owner, name, descriptor)); }

    void jump(int opcode, Assembler.Label target) {
        code.op(opcode);
        code.target(target, 2);
    }

    void constant(String type) {
        long integer = chance(50) ? random.nextInt(40) - 8 : RandomMethods.integer(random);
        double real = chance(70) ? random.nextInt(64) / 4.0 - 4 : RandomMethods.real(random);
        switch (type) {
            case "I" -> push((int) integer);
            case "J" -> code.op(LDC2_W).u2(assembler.number(5, integer));
            case "F" -> code.op(LDC_W).u2(assembler.number(4, Float.floatToIntBits((float) real)));
            case "D" -> code.op(LDC2_W).u2(assembler.number(6, Double.doubleToLongBits(real)));
            default -> field(GETSTATIC, "cell" + random.nextInt(2), CELL);
        }
    }

    void small() {
        if (chance(30)) push(random.nextInt(Cell.SMALL_LIMIT));
        else field(GETSTATIC, "small" + random.nextInt(3), "I");
    }

    void value(String type, int depth) {
        if (type.startsWith("[")) {
            array(type.substring(1));
            return;
        }
        int roll = depth <= 0 ? random.nextInt(30) : random.nextInt(100);
        Variable variable = find(each -> each.type.equals(type) && each.role != Role.LOCAL);
        if (roll < 22 && variable != null) load(variable);
        else if (roll < 30) constant(type);
        else if (roll < 40) readField(type, depth - 1);
        else if (roll < 52) readElement(type, depth - 1);
        else if (roll < 58) choice(type, depth - 1);
        else if (roll < 66) invocation(type, depth - 1);
        else if (roll < 69 && family(type) < 4) boxed(type, depth - 1);
        else if (!type.equals(CELL)) arithmetic(type, depth - 1);
        else if (roll < 80) allocation(depth - 1);
        else if (roll < 83) cast(depth - 1);
        else value(type, 0);
    }

    /** The box stays on the stack while another value is worked out. */
    private void boxed(String type, int depth) {
        String box = "java/lang/" + List.of("Integer", "Long", "Float", "Double").get(family(type));
        value(type, depth);
        call(INVOKESTATIC, box, "valueOf", "(" + type + ")L" + box + ";");
        value("I", depth);
        code.op(POP);
        call(INVOKEVIRTUAL, box, List.of("int", "long", "float", "double").get(family(type)) + "Value", "()" + type);
    }

    private void cast(int depth) {
        Assembler.Label end = new Assembler.Label();
        value(CELL, depth);
        unlessCold(end);
        code.op(CHECKCAST).u2(assembler.type(pick(CLASSES)));
        code.bind(end);
    }

    void allocation(int depth) {
        String name = pick(CLASSES.subList(0, chance(80) ? 3 : 4));
        code.op(NEW).u2(assembler.type(name));
        code.op(DUP);
        value("I", depth);
        value("J", depth);
        value(CELL, depth);
        call(INVOKESPECIAL, name, "<init>", "(IJLCell;)V");
    }

    void newArray(String element) {
        if (element.equals(CELL)) code.op(ANEWARRAY).u2(assembler.type("Cell"));
        else code.op(NEWARRAY).u1(5 + "CFDBSIJ".indexOf(element));
    }

    void receiver(int depth) {
        Variable local = find(CELL, Role.LOCAL);
        if (local != null && chance(60)) load(local);
        else value(CELL, depth);
    }

    void array(String element) {
        Variable variable = find("[" + element, Role.PLAIN);
        if (variable != null && chance(80)) load(variable);
        else field(GETSTATIC, "array" + element.charAt(0), "[" + element);
    }

    /** Pushes an array and an index. */
    void element(String element, int depth) {
        Variable local = find("[" + element, Role.LOCAL), counter = find("I", Role.INDEX);
        if (local != null && chance(70)) {
            load(local);
            push(random.nextInt(LOCAL_LENGTH));
            return;
        }
        array(element);
        if (counter != null && chance(80)) {
            linearIndex(counter);
        } else if (chance(15)) {
            // The upper half of the long must not get into the address.
            value("J", depth);
            push(Integer.SIZE);
            code.op(ISHL + 1);
            small();
            convert("I", "J");
            code.op(IADD + 1);
            convert("J", "I");
        } else if (chance(50)) {
            small();
        } else {
            value("I", depth);
            push(Cell.TAME_LENGTH - 1);
            code.op(IAND);
        }
    }

    private void linearIndex(Variable counter) {
        int form = random.nextInt(8);
        if (form == 0) push(Cell.TAME_LENGTH - 1 - random.nextInt(3));
        load(counter);
        if (form <= 2 && chance(60)) {
            boolean shifts = chance(50);
            push(shifts ? 1 : 2);
            code.op(shifts ? ISHL : IMUL);
        }
        if (form == 0) {
            code.op(ISUB);
        } else if (form <= 5) {
            if (form == 5) load(find("I", Role.INDEX));
            else small();
            code.op(IADD);
        }
    }

    private void readField(String type, int depth) {
        String name = type.equals("I") && chance(10) ? "finalI" : pick(FIELDS.stream().filter(each -> onStack(typeOfField(each)).equals(type)).toList());
        receiver(depth);
        field(GETFIELD, name, typeOfField(name));
    }

    private void readElement(String type, int depth) {
        String element = pick(ELEMENT_TYPES.stream().filter(each -> onStack(each).equals(type)).toList());
        element(element, depth);
        code.op(IALOAD + arrayFamily(element));
    }

    private void choice(String type, int depth) {
        Assembler.Label otherwise = new Assembler.Label(), end = new Assembler.Label();
        condition(otherwise, depth);
        value(type, depth);
        jump(GOTO, end);
        code.bind(otherwise);
        value(type, depth);
        code.bind(end);
    }

    void unlessCold(Assembler.Label target) {
        field(GETSTATIC, "cold", "I");
        push(1 + random.nextInt(Cell.COLD_PATHS));
        jump(IF_ICMPEQ + 1, target);
    }

    /** Jumps or falls through. */
    void condition(Assembler.Label target, int depth) {
        String type = pick(VALUE_TYPES);
        if (chance(20)) {
            unlessCold(target);
        } else if (!type.equals(CELL)) {
            value(type, depth);
            value(type, depth - 1);
            if (!type.equals("I")) code.op(type.equals("J") ? LCMP : LCMP + 2 * family(type) - 3 + random.nextInt(2));
            jump((type.equals("I") ? IF_ICMPEQ : IFEQ) + random.nextInt(6), target);
        } else {
            receiver(depth);
            int opcode = pick(List.of(IFNULL, IF_ACMPEQ, IFEQ));
            if (opcode == IF_ACMPEQ) receiver(depth);
            if (opcode == IFEQ) code.op(INSTANCEOF).u2(assembler.type(pick(CLASSES)));
            jump(opcode + random.nextInt(2), target);
        }
    }

    private void arithmetic(String type, int depth) {
        List<Operation> operations = chance(85) ? Operation.ARITHMETIC : Operation.CALLS;
        Operation operation = pick(operations.stream().filter(each -> (each.owner() == null || each.owner().startsWith("java/lang"))
            && each.results().get(0).descriptor.equals(type)).toList());
        int opcode = operation.opcode();
        for (Type operand : operation.operands()) value(operand.descriptor, depth);
        boolean divides = opcode == IDIV || opcode == IDIV + 1 || opcode == IREM || opcode == IREM + 1 || "floorMod".equals(operation.name());
        if (divides && chance(90)) {
            code.op(type.equals("I") ? ICONST_0 + 1 : LCONST_0 + 1);
            code.op(IOR + family(type));
        }
        if (operation.owner() == null) code.op(opcode);
        else call(opcode, operation.owner(), operation.name(), operation.descriptor());
    }

    void arguments(Callee callee, int depth) {
        for (String parameter : callee.parameters) value(parameter, depth);
        call(INVOKESTATIC, MethodGenerator.CLASS, callee.name, callee.descriptor());
    }

    void invocation(String type, int depth) {
        Callee callee = callees.isEmpty() ? null : pick(callees);
        if (callee != null && cost + frequency * callee.cost < BUDGET && callee.result.equals(CELL) == type.equals(CELL)) {
            cost += frequency * callee.cost;
            push(random.nextInt(3));
            arguments(callee, Math.min(depth, 1));
            convert(callee.result, type);
            return;
        }
        receiver(depth);
        if (type.equals(CELL)) {
            call(INVOKEVIRTUAL, "Cell", "step", "()LCell;");
        } else if (type.equals("J")) {
            value("J", depth);
            call(INVOKEVIRTUAL, "Cell", "add", "(J)J");
        } else if (!type.equals("I")) {
            value("J", depth);
            value("D", depth);
            call(INVOKEVIRTUAL, "Cell", "mix", "(JD)D");
            convert("D", type);
        } else if (chance(25)) {
            element("I", depth);
            call(INVOKEVIRTUAL, "Cell", "element", "([II)I");
        } else {
            value("I", depth);
            if (chance(50)) call(INVOKEVIRTUAL, "Cell", "applyAsInt", "(I)I");
            else code.op(INVOKEINTERFACE).u2(assembler.member(11, "java/util/function/IntUnaryOperator", "applyAsInt", "(I)I")).u1(2, 0);
        }
    }

    /** Between primitive types. */
    void convert(String from, String to) {
        int source = family(from), target = family(to);
        if (source != target) code.op(I2L + 3 * source + (target > source ? target - 1 : target));
    }
}
