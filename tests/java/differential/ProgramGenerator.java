import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Writes a random class in the shapes that javac writes and an optimising compiler looks for. Every method ends. */
class ProgramGenerator extends Expressions {
    private static final int PUBLIC = 1, STATIC = 8, SYNCHRONIZED = 0x20, MAX_STACK = 200, MAX_NESTING = 4, MAX_CODE = 3000;
    private static final List<String> CAUGHT = List.of("RuntimeException", "RuntimeException", "NullPointerException",
        "ArithmeticException", "ArrayIndexOutOfBoundsException", "IllegalStateException");

    /** Where `break` and `continue` go, and how many locks are held there. */
    private record Loop(Assembler.Label end, Assembler.Label next, int monitors) {}

    private final List<Loop> loops = new ArrayList<>();
    private final String result;
    private Variable checksum;
    private int nextSlot, nesting, monitors;

    private ProgramGenerator(Random random, Assembler assembler, List<Callee> callees, String result) {
        super(random, assembler, callees);
        this.result = result;
    }

    /** A Subject that makes this many rounds in one call, with new input for each. */
    static byte[] generateClass(long seed, int rounds) {
        Random random = new Random(seed * 0x9e3779b97f4a7c15L);
        Assembler assembler = new Assembler();
        assembler.defaultConstructor();
        List<Callee> callees = new ArrayList<>();
        for (int count = random.nextInt(5); count > 0; count--) {
            String result = VALUE_TYPES.get(random.nextInt(VALUE_TYPES.size()));
            callees.add(new ProgramGenerator(random, assembler, callees, result).callee("callee" + count));
        }
        new ProgramGenerator(random, assembler, callees, "J").subject(rounds);
        return assembler.finish(MethodGenerator.CLASS, "Subject");
    }

    private Callee callee(String name) {
        Variable depth = allocate("I", Role.PLAIN);
        List<String> parameters = new ArrayList<>();
        for (int count = random.nextInt(chance(30) ? 20 : 4); count > 0; count--) parameters.add(anyType());
        parameters.forEach(type -> scope.add(allocate(type, Role.PLAIN)));
        Callee self = new Callee(name, parameters, result, 0);
        begin(random.nextInt(3));
        nesting = random.nextInt(MAX_NESTING);
        if (chance(70)) block();
        if (chance(25)) {
            Assembler.Label end = new Assembler.Label();
            load(depth);
            jump(IFLE, end);
            load(depth);
            push(1);
            code.op(ISUB);
            arguments(self, 1);
            consume(result);
            code.bind(end);
            cost *= 3;
        }
        finish(STATIC, name, self.descriptor());
        return new Callee(name, parameters, result, cost + 3);
    }

    private void subject(int rounds) {
        nextSlot = 1;
        for (String type : List.of("I", "J", "F", "D")) scope.add(allocate(type, Role.PLAIN));
        nextSlot++;
        begin(random.nextInt(chance(40) ? 30 : 6));
        Runnable round = () -> {
            call(INVOKESTATIC, "Cell", "advance", "()V");
            for (int parts = 1 + random.nextInt(3); parts > 0; parts--) {
                if (rounds > 1 || chance(40)) guarded("RuntimeException");
                else block();
            }
        };
        if (rounds == 1) round.run();
        else if (chance(30)) locked(() -> repeat(rounds, round));
        else repeat(rounds, round);
        finish(PUBLIC, "run", "(IJFDLBox;)J");
    }

    private void begin(int variables) {
        checksum = allocate("J", Role.PLAIN);
        code.op(LCONST_0);
        store(checksum);
        while (variables-- > 0) declare();
    }

    private void finish(int flags, String name, String descriptor) {
        closeScope(0);
        leave();
        code.finish(flags | (chance(15) ? SYNCHRONIZED : 0), name, descriptor, MAX_STACK, nextSlot);
    }

    private void leave() {
        if (result.equals(CELL)) {
            value(CELL, 1);
        } else {
            load(checksum);
            convert("J", result);
        }
        code.op(IRETURN + family(result));
    }

    // ---- Variables ----

    private String anyType() { return chance(20) ? "[" + pick(ELEMENT_TYPES) : pick(VALUE_TYPES); }

    private Variable allocate(String type, Role role) {
        Variable variable = new Variable(type, nextSlot, role);
        nextSlot += slots(type);
        return variable;
    }

    /** For the value on the stack. */
    private Variable keep(String type, Role role) {
        Variable variable = allocate(type, role);
        store(variable);
        return variable;
    }

    private void declare() {
        String type = anyType();
        if (chance(15)) {
            allocation(1);
            scope.add(keep(CELL, Role.LOCAL));
        } else if (type.startsWith("[") && !type.endsWith(CELL) && chance(30)) {
            push(LOCAL_LENGTH);
            newArray(type.substring(1));
            scope.add(keep(type, Role.LOCAL));
        } else {
            value(type, 2);
            scope.add(keep(type, Role.PLAIN));
        }
    }

    /** Adds the value on the stack to the checksum. */
    private void consume(String type) {
        switch (type) {
            case "F" -> call(INVOKESTATIC, "java/lang/Float", "floatToIntBits", "(F)I");
            case "D" -> call(INVOKESTATIC, "java/lang/Double", "doubleToLongBits", "(D)J");
            case CELL -> call(INVOKESTATIC, "Cell", "digest", "(LCell;)I");
            default -> { }
        }
        if (slots(type) == 1) code.op(I2L);
        load(checksum);
        code.op(LDC2_W).u2(assembler.number(5, 31));
        code.op(IMUL + 1);
        code.op(IADD + 1);
        store(checksum);
    }

    private void consume(Variable variable) {
        Assembler.Label end = new Assembler.Label();
        if (variable.role() == Role.LOCAL) unlessCold(end);
        if (!variable.type().startsWith("[")) {
            load(variable);
            consume(variable.type());
        } else if (variable.role() == Role.LOCAL) {
            load(variable);
            call(INVOKESTATIC, "java/util/Arrays", "hashCode", "(" + variable.type() + ")I");
            consume("I");
        }
        code.bind(end);
    }

    /** Most variables stay live to the end of their scope. */
    private void closeScope(int size) {
        while (scope.size() > size) {
            Variable variable = scope.remove(scope.size() - 1);
            if (chance(80)) consume(variable);
        }
    }

    // ---- Statements ----

    private void block() {
        int outer = scope.size();
        nesting++;
        for (int count = 1 + random.nextInt(nesting == 1 ? 8 : 4); count > 0 && code.bytes.size() < MAX_CODE; count--) statement();
        nesting--;
        closeScope(outer);
    }

    private void statement() {
        cost += frequency;
        int roll = nesting > MAX_NESTING ? 45 + random.nextInt(55) : random.nextInt(100);
        if (roll < 17 && cost + 50 * frequency < BUDGET) countedLoop();
        else if (roll < 19 && cost + 20 * frequency < BUDGET) loopAtEndOfRange();
        else if (roll < 22 && cost + 100 * frequency < BUDGET) elementwiseLoop();
        else if (roll < 29) conditional();
        else if (roll < 32) selection();
        else if (roll < 38) guarded(pick(CAUGHT));
        else if (roll < 45) locked(this::block);
        else if (roll < 50) escape();
        else if (roll < 60) declare();
        else if (roll < 70) writeField();
        else if (roll < 80) writeElement();
        else assign();
    }

    private void assign() {
        Variable variable = find(each -> each.role() == Role.PLAIN);
        if (variable == null || chance(25)) {
            String type = pick(VALUE_TYPES);
            if (chance(50)) invocation(type, 1);
            else value(type, 3);
            consume(type);
            return;
        }
        if (variable.type().startsWith("[") && !variable.type().endsWith(CELL) && chance(20)) {
            push(Cell.TAME_LENGTH);
            small();
            code.op(IADD);
            newArray(variable.type().substring(1));
        } else {
            value(variable.type(), 1 + random.nextInt(3));
        }
        store(variable);
    }

    private void writeField() {
        String name = pick(FIELDS);
        receiver(1);
        if (name.equals("fieldL") && chance(30)) receiver(0);
        else value(onStack(typeOfField(name)), 2);
        field(PUTFIELD, name, typeOfField(name));
    }

    private void writeElement() {
        String element = pick(ELEMENT_TYPES);
        element(element, 1);
        value(onStack(element), 2);
        code.op(IASTORE + arrayFamily(element));
    }

    /** A break or continue, or on a cold path a return, a throw, or the publication of an object. */
    private void escape() {
        Assembler.Label end = new Assembler.Label();
        List<Loop> reachable = loops.stream().filter(loop -> loop.monitors == monitors).toList();
        if (!reachable.isEmpty() && chance(60)) {
            condition(end, 1);
            jump(GOTO, chance(50) ? pick(reachable).end : pick(reachable).next);
        } else {
            unlessCold(end);
            if (monitors == 0 && chance(20)) {
                leave();
            } else if (chance(50)) {
                receiver(0);
                field(PUTSTATIC, "cell1", CELL);
            } else {
                code.op(NEW).u2(assembler.type("java/lang/IllegalStateException"));
                code.op(DUP);
                call(INVOKESPECIAL, "java/lang/IllegalStateException", "<init>", "()V");
                code.op(ATHROW);
            }
        }
        code.bind(end);
    }

    private void conditional() {
        Assembler.Label otherwise = new Assembler.Label(), end = new Assembler.Label();
        condition(otherwise, 2);
        block();
        jump(GOTO, end);
        code.bind(otherwise);
        if (chance(50)) block();
        code.bind(end);
    }

    private void selection() {
        Assembler.Label end = new Assembler.Label();
        Assembler.Label[] cases = new Assembler.Label[1 + random.nextInt(6)];
        if (chance(50)) small();
        else value("I", 1);
        boolean isDense = chance(60);
        Assembler.Bytes bytes = code.op(isDense ? TABLESWITCH : LOOKUPSWITCH);
        while (bytes.size() % 4 != 0) bytes.u1(0);
        code.target(end, 4);
        int key = random.nextInt(5) - 2;
        if (isDense) bytes.u4(key).u4(key + cases.length - 1);
        else bytes.u4(cases.length);
        for (int index = 0; index < cases.length; index++, key += 1 + random.nextInt(9)) {
            if (!isDense) bytes.u4(key);
            code.target(cases[index] = new Assembler.Label(), 4);
        }
        nesting += 2;
        for (Assembler.Label label : cases) {
            code.bind(label);
            block();
            if (chance(70)) jump(GOTO, end);
        }
        nesting -= 2;
        code.bind(end);
    }

    private void guarded(String caught) {
        Assembler.Label end = new Assembler.Label();
        int start = code.bytes.size();
        code.op(NOP);
        block();
        int limit = code.bytes.size();
        jump(GOTO, end);
        code.handler(start, limit, "java/lang/" + caught);
        call(INVOKESTATIC, "Box", "digestException", "(Ljava/lang/Throwable;)I");
        consume("I");
        if (nesting > 0 && chance(20)) block();
        code.bind(end);
    }

    private void locked(Runnable body) {
        Assembler.Label end = new Assembler.Label();
        receiver(1);
        code.op(DUP);
        Variable lock = keep(CELL, Role.PLAIN);
        code.op(MONITORENTER);
        int start = code.bytes.size();
        monitors++;
        body.run();
        monitors--;
        load(lock);
        code.op(MONITOREXIT);
        int limit = code.bytes.size();
        jump(GOTO, end);
        code.handler(start, limit, null);
        load(lock);
        code.op(MONITOREXIT);
        code.op(ATHROW);
        code.bind(end);
    }

    // ---- Loops ----

    private void repeat(int rounds, Runnable body) {
        push(0);
        loop(keep("I", Role.PLAIN), () -> push(rounds), 1, false, true, body);
    }

    /** Up or down, between bounds that are constants, input, an outer counter or an array's length. */
    private void countedLoop() {
        Variable outer = find("I", Role.INDEX);
        if (outer != null && chance(30)) load(outer);
        else if (chance(50)) push(0);
        else small();
        Variable low = keep("I", Role.INDEX);
        if (chance(25)) {
            array(pick(ELEMENT_TYPES));
            code.op(ARRAYLENGTH);
            if (chance(70)) {
                push(2);
                code.op(ISHR);
            }
        } else {
            small();
            push(random.nextInt(20));
            code.op(IADD);
        }
        Variable high = keep("I", Role.INDEX);
        int stride = (chance(70) ? 1 : 2 + random.nextInt(3)) * (chance(65) ? 1 : -1);
        load(stride > 0 ? low : high);
        Variable counter = keep("I", Role.INDEX);
        scope.add(counter);
        body(counter, () -> load(stride > 0 ? high : low), stride, 16);
        scope.remove(counter);
        if (chance(30)) consume(counter);
    }

    /** The same arithmetic on each element of two arrays, which may be one: a loop to vectorise. */
    private void elementwiseLoop() {
        String element = String.valueOf("IJFDBCS".charAt(random.nextInt(7))), type = "[" + element;
        cost += 100 * frequency;
        array(element);
        Variable source = keep(type, Role.PLAIN);
        load(source);
        Assembler.Label same = new Assembler.Label(), apart = new Assembler.Label();
        unlessCold(apart);
        jump(GOTO, same);
        code.bind(apart);
        push(Cell.TAME_LENGTH);
        call(INVOKESTATIC, "java/util/Arrays", "copyOf", "(" + type + "I)" + type);
        code.bind(same);
        Variable target = keep(type, Role.PLAIN);
        small();
        Variable offset = keep("I", Role.INDEX);
        small();
        push(20 + random.nextInt(28));
        code.op(IADD);
        Variable limit = keep("I", Role.INDEX);
        small();
        Variable counter = keep("I", Role.INDEX);
        loop(counter, () -> load(limit), 1, false, true, () -> {
            load(target);
            load(counter);
            lane(element, 3, () -> {
                boolean isSource = chance(70);
                load(isSource ? source : target);
                load(counter);
                if (!chance(isSource ? 50 : 5)) return;
                if (chance(50)) load(offset);
                else push(random.nextInt(4));
                code.op(IADD);
            });
            code.op(IASTORE + arrayFamily(element));
        });
        load(target);
        call(INVOKESTATIC, "java/util/Arrays", "hashCode", "(" + type + ")I");
        consume("I");
    }

    private void lane(String element, int depth, Runnable address) {
        String type = onStack(element);
        if (depth == 0 || chance(25)) {
            Variable invariant = find(type, Role.PLAIN);
            if (chance(70)) {
                address.run();
                code.op(IALOAD + arrayFamily(element));
            } else if (invariant != null && chance(70)) {
                load(invariant);
            } else {
                constant(type);
            }
            return;
        }
        int opcode = pick(family(type) < 2 ? List.of(IADD, ISUB, IMUL, IAND, IOR, IXOR, ISHL, ISHR, IUSHR) : List.of(IADD, ISUB, IMUL, IDIV));
        lane(element, depth - 1, address);
        if (opcode >= ISHL && opcode <= IUSHR) constant("I");
        else lane(element, depth - 1, address);
        code.op(opcode + family(type));
    }

    /** The counter may wrap around, and a second one then ends the loop. */
    private void loopAtEndOfRange() {
        int direction = chance(50) ? 1 : -1, last = direction > 0 ? Integer.MAX_VALUE : Integer.MIN_VALUE;
        push(last - direction * Cell.SMALL_LIMIT);
        small();
        code.op(direction > 0 ? IADD : ISUB);
        Variable limit = keep("I", Role.PLAIN);
        push(last - direction * 20);
        Variable counter = keep("I", Role.PLAIN);
        push(0);
        Variable rounds = keep("I", Role.INDEX);
        frequency *= 16;
        loop(counter, () -> load(limit), direction * (1 + random.nextInt(4)), chance(50), true, () -> {
            increment(rounds, 1);
            load(rounds);
            push(24);
            jump(IF_ICMPGT, loops.get(loops.size() - 1).end);
            load(counter);
            push(pick(List.of(4, 7, -3)));
            code.op(chance(50) ? IREM : IDIV);
            consume("I");
            block();
        });
        frequency /= 16;
    }

    private void body(Variable counter, Runnable limit, int stride, int expectedRounds) {
        frequency *= expectedRounds;
        loop(counter, limit, stride, chance(30), chance(80), this::block);
        frequency /= expectedRounds;
    }

    private void increment(Variable variable, int amount) { code.op(WIDE).u1(IINC).u2(variable.slot(), amount); }

    private void loop(Variable counter, Runnable limit, int stride, boolean includesLimit, boolean testsFirst, Runnable body) {
        Assembler.Label head = new Assembler.Label();
        Loop loop = new Loop(new Assembler.Label(), new Assembler.Label(), monitors);
        Runnable test = () -> {
            load(counter);
            limit.run();
            jump(stride > 0 ? (includesLimit ? IF_ICMPGT : IF_ICMPGE) : (includesLimit ? IF_ICMPLT : IF_ICMPLE), loop.end);
        };
        code.bind(head);
        if (testsFirst) test.run();
        loops.add(loop);
        body.run();
        loops.remove(loop);
        code.bind(loop.next);
        increment(counter, stride);
        if (!testsFirst) test.run();
        jump(GOTO, head);
        code.bind(loop.end);
    }
}
