import java.util.ArrayList;
import java.util.List;

/** An instruction that only takes operands and leaves a result. A field access or a call also names a member. */
record Operation(int opcode, List<Type> operands, List<Type> results, String owner, String name, String descriptor) implements Op {
    static final List<Operation> ARITHMETIC = new ArrayList<>(), FIELDS = new ArrayList<>(), CALLS = new ArrayList<>();
    static final List<String> STATIC_FIELD_TYPES = List.of("Z", "B", "C", "S", "I", "J", "F", "D", "LBox;");

    static Operation call(int opcode, String owner, String name, String descriptor) {
        String[] parts = descriptor.substring(1).split("\\)");
        List<Type> operands = Type.parse((opcode == INVOKESTATIC ? "" : "LBox;") + parts[0]);
        return new Operation(opcode, operands, Type.parse(parts[1]), owner, name, descriptor);
    }

    static Operation field(int opcode, String owner, String name, String descriptor) {
        boolean reads = opcode == GETSTATIC || opcode == GETFIELD;
        String operands = (opcode >= GETFIELD ? "LBox;" : "") + (reads ? "" : descriptor);
        return new Operation(opcode, Type.parse(operands), Type.parse(reads ? descriptor : ""), owner, name, descriptor);
    }

    static String staticField(String descriptor) { return "static" + descriptor.charAt(0); }

    private static void arithmetic(int opcode, String operands, String result) {
        ARITHMETIC.add(new Operation(opcode, Type.parse(operands), Type.parse(result), null, null, null));
    }

    private static void calls(int opcode, String owner, String... methods) {
        for (String method : methods) {
            int split = method.indexOf('(');
            CALLS.add(call(opcode, owner, method.substring(0, split), method.substring(split)));
        }
    }

    static {
        for (int family = 0; family < 4; family++) {
            String type = Type.ALL.get(family).descriptor;
            for (int opcode = IADD; opcode <= IREM; opcode += 4) arithmetic(opcode + family, type + type, type);
            arithmetic(INEG + family, type, type);
            for (int step = 0; step < 6 && family < 2; step += 2) {
                arithmetic(ISHL + step + family, type + "I", type);
                arithmetic(IAND + step + family, type + type, type);
            }
            calls(INVOKESTATIC, "java/lang/Math", "abs(" + type + ")" + type, "min(" + type + type + ")" + type, "max(" + type + type + ")" + type);
        }
        int opcode = I2L;
        for (String conversion : "IJ IF ID JI JF JD FI FJ FD DI DJ DF IB IC IS JJI FFI FFI DDI DDI".split(" ")) {
            int last = conversion.length() - 1;
            arithmetic(opcode++, conversion.substring(0, last), conversion.substring(last));
        }

        for (String member : "z:Z b:B c:C s:S i:I j:J f:F d:D volatileInt:I volatileLong:J next:LBox;".split(" ")) {
            String[] parts = member.split(":");
            FIELDS.add(field(GETFIELD, "Box", parts[0], parts[1]));
            FIELDS.add(field(PUTFIELD, "Box", parts[0], parts[1]));
        }
        for (String descriptor : STATIC_FIELD_TYPES) {
            FIELDS.add(field(GETSTATIC, MethodGenerator.CLASS, staticField(descriptor), descriptor));
            FIELDS.add(field(PUTSTATIC, MethodGenerator.CLASS, staticField(descriptor), descriptor));
        }

        calls(INVOKESTATIC, "java/lang/Math", "sqrt(D)D", "floorMod(II)I", "multiplyHigh(JJ)J");
        calls(INVOKESTATIC, "java/lang/Integer", "numberOfLeadingZeros(I)I", "numberOfTrailingZeros(I)I", "bitCount(I)I",
            "rotateLeft(II)I", "rotateRight(II)I");
        calls(INVOKESTATIC, "java/lang/Long", "numberOfLeadingZeros(J)I", "numberOfTrailingZeros(J)I", "bitCount(J)I",
            "rotateLeft(JI)J", "rotateRight(JI)J");
        calls(INVOKESTATIC, "java/lang/Float", "intBitsToFloat(I)F");
        calls(INVOKESTATIC, "java/lang/Double", "longBitsToDouble(J)D");
        calls(INVOKESTATIC, "java/util/Objects", "checkIndex(II)I");
        calls(INVOKEINTERFACE, "java/util/function/IntUnaryOperator", "applyAsInt(I)I");
        calls(INVOKEVIRTUAL, "Box", "applyAsInt(I)I", "getInt()I", "getByte()B", "getDouble()D", "getNext()LBox;",
            "setLong(J)V", "setShort(S)V", "doNothing(JI)V", "combine(IJDIF)J");
    }
}
