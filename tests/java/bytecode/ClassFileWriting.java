import java.io.ByteArrayOutputStream;
import java.util.HashMap;
import java.util.Map;

/** What the tests of this folder need to write class files byte by byte, and to load them. */
class ClassFileWriting {
    /** Big-endian byte buffer. */
    static class Bytes extends ByteArrayOutputStream {
        Bytes u1(int... values) { for (int v : values) write(v); return this; }
        Bytes u2(int... values) { for (int v : values) u1(v >> 8, v); return this; }
        Bytes u4(int v) { return u2(v >> 16, v); }
        Bytes add(Bytes other) { writeBytes(other.toByteArray()); return this; }
        Bytes op(int opcode, int operand) { return u1(opcode).u2(operand); }
    }
    static Bytes code(int... bytes) { return new Bytes().u1(bytes); }

    /** Minimal class-file writer; the pool methods return the index of the entry they add. */
    static class ClassFile {
        final Bytes pool = new Bytes(), fields = new Bytes(), methods = new Bytes(), attributes = new Bytes(), interfaces = new Bytes();
        final String name;
        int version, access = 0x21, poolCount = 1, fieldCount, methodCount, attributeCount, self, parent;

        ClassFile(int version, String name, String parentName) { this.version = version; this.name = name; self = type(name); parent = type(parentName); }
        int entry(Bytes b) { pool.add(b); return poolCount++; }
        int utf(String s) { return entry(code(1).u2(s.length()).u1(s.chars().toArray())); }
        int type(String s) { return entry(code(7).u2(utf(s))); }
        int nameAndType(String n, String d) { return entry(code(12).u2(utf(n), utf(d))); }
        int ref(int tag, String owner, String n, String d) { return entry(code(tag).u2(type(owner), nameAndType(n, d))); }
        Bytes attribute(String n, Bytes body) { return new Bytes().u2(utf(n)).u4(body.size()).add(body); }
        ClassFile field(int flags, String n, String d) { fields.u2(flags, utf(n), utf(d), 0); fieldCount++; return this; }
        ClassFile method(int flags, String n, String d, int stack, int locals, Bytes code, int... handlers) {
            methods.u2(flags, utf(n), utf(d), code == null ? 0 : 1);
            if (code != null) methods.add(attribute("Code", new Bytes().u2(stack, locals).u4(code.size()).add(code).u2(handlers.length / 4).u2(handlers).u2(0)));
            methodCount++;
            return this;
        }
        byte[] bytes() {
            return new Bytes().u4(0xCAFEBABE).u2(0, version, poolCount).add(pool).u2(access, self, parent, interfaces.size() / 2).add(interfaces)
                .u2(fieldCount).add(fields).u2(methodCount).add(methods).u2(attributeCount).add(attributes).toByteArray();
        }
    }

    static class Loader extends ClassLoader {
        final Map<String, byte[]> files = new HashMap<>();
        Loader(ClassFile... all) { for (ClassFile c : all) files.put(c.name.replace('/', '.'), c.bytes()); }
        protected Class<?> findClass(String name) throws ClassNotFoundException {
            byte[] b = files.get(name);
            if (b == null) throw new ClassNotFoundException(name);
            return defineClass(name, b, 0, b.length);
        }
    }
}
