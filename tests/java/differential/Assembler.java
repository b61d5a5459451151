import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Writes a class file of version 49, which needs no stack maps. An instruction's line number is its offset. */
class Assembler {
    static class Bytes extends ByteArrayOutputStream {
        Bytes u1(int... values) { for (int value : values) write(value); return this; }
        Bytes u2(int... values) { for (int value : values) u1(value >> 8, value); return this; }
        Bytes u4(int value) { return u2(value >> 16, value); }
        Bytes add(Bytes other) { write(other.buf, 0, other.count); return this; }
        void patch(int at, int width, int value) {
            for (int index = width - 1; index >= 0; index--, value >>= 8) buf[at + index] = (byte) value;
        }
    }

    static class Label { int offset; }

    class Code {
        private record Jump(int instruction, int operand, int width, Label target) {}

        final Bytes bytes = new Bytes();
        private final Bytes handlers = new Bytes(), lines = new Bytes();
        private final List<Jump> jumps = new ArrayList<>();
        private int instruction;

        /** The operands follow in the result. */
        Bytes op(int opcode) {
            instruction = bytes.size();
            lines.u2(instruction, instruction);
            return bytes.u1(opcode);
        }

        void target(Label label, int width) {
            jumps.add(new Jump(instruction, bytes.size(), width, label));
            bytes.u1(new int[width]);
        }

        void bind(Label label) { label.offset = bytes.size(); }

        /** The handler starts here. */
        void handler(int start, int end, String caught) { handlers.u2(start, end, bytes.size(), caught == null ? 0 : type(caught)); }

        void finish(int flags, String name, String descriptor, int maxStack, int maxLocals) {
            for (Jump jump : jumps) bytes.patch(jump.operand, jump.width, jump.target.offset - jump.instruction);
            Bytes body = new Bytes().u2(maxStack, maxLocals).u4(bytes.size()).add(bytes).u2(handlers.size() / 8).add(handlers)
                .u2(1, text("LineNumberTable")).u4(2 + lines.size()).u2(lines.size() / 4).add(lines);
            methods.u2(flags, text(name), text(descriptor), 1, text("Code")).u4(body.size()).add(body);
            methodCount++;
        }
    }

    private final Bytes pool = new Bytes(), fields = new Bytes(), methods = new Bytes();
    private final Map<List<Object>, Integer> indexes = new HashMap<>();
    private int poolCount = 1, fieldCount, methodCount;

    private int entry(int tag, Object key, Bytes body) {
        Integer known = indexes.putIfAbsent(List.of(tag, key), poolCount);
        if (known != null) return known;
        pool.u1(tag).add(body);
        int index = poolCount;
        poolCount += tag == 5 || tag == 6 ? 2 : 1;
        return index;
    }

    int text(String ascii) {
        Bytes body = new Bytes().u2(ascii.length());
        body.writeBytes(ascii.getBytes());
        return entry(1, ascii, body);
    }

    int type(String name) { return entry(7, name, new Bytes().u2(text(name))); }
    int string(String value) { return entry(8, value, new Bytes().u2(text(value))); }

    /** The tag says whether the bits are an Integer, Float, Long or Double. */
    int number(int tag, long bits) {
        Bytes body = new Bytes();
        if (tag >= 5) body.u4((int) (bits >> 32));
        return entry(tag, bits, body.u4((int) bits));
    }

    int member(int tag, String owner, String name, String descriptor) {
        int signature = entry(12, List.of(name, descriptor), new Bytes().u2(text(name), text(descriptor)));
        return entry(tag, List.of(owner, signature), new Bytes().u2(type(owner), signature));
    }

    void field(int flags, String name, String descriptor) {
        fields.u2(flags, text(name), text(descriptor), 0);
        fieldCount++;
    }

    void defaultConstructor() {
        Code constructor = new Code();
        constructor.op(Op.ILOAD + Type.BOX.family()).u1(0);
        constructor.op(Op.INVOKESPECIAL).u2(member(10, "java/lang/Object", "<init>", "()V"));
        constructor.op(Op.RETURN);
        constructor.finish(1, "<init>", "()V", 1, 1);
    }

    byte[] finish(String name, String implemented) {
        Bytes names = new Bytes().u2(0x21, type(name), type("java/lang/Object"), 1, type(implemented));
        return new Bytes().u4(0xCAFEBABE).u2(0, 49, poolCount).add(pool).add(names)
            .u2(fieldCount).add(fields).u2(methodCount).add(methods).u2(0).toByteArray();
    }
}
