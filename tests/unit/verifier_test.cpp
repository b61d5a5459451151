// Both verifiers, on methods that break one rule each.
#include <doctest/doctest.h>

#include <functional>

#include "tests/fuzz/exercise_class.h"
#include "vm/classfile/class_writer.h"
#include "vm/classfile/versions.h"

namespace jmmvm {
namespace {

using enum Opcode;
using Body = std::function<void(MethodWriter&)>;

// The verifier's message for a class T with one method, or "verified".
std::string verdict(uint16_t version, std::string_view descriptor, const Body& body, std::string_view name = "m") {
    ClassWriter writer("T", "java/lang/Object", AccessFlags::kPublic, version);
    body(writer.add_method(name == "<init>" ? 0 : AccessFlags::kStatic, name, descriptor).set_limits(4, 4));
    const auto parsed = parse_class_file(writer.finish(), "", Trust::kUntrusted);
    if (const auto* error = std::get_if<FormatError>(&parsed)) return error->message;
    testing::InventedHierarchy hierarchy;
    const std::optional<VerificationError> error = verify_class(*std::get<0>(parsed), hierarchy);
    return error ? error->message : "verified";
}

void check_both_refuse(std::string_view descriptor, const Body& body, const std::string& problem, int offset,
                       const std::string& name = "m") {
    const std::string place =
        " (class T, method " + name + std::string(descriptor) + ", offset " + std::to_string(offset);
    CHECK(verdict(kJava5, descriptor, body, name) == problem + place + ")");
    CHECK(verdict(kJava17, descriptor, body, name) == problem + place + ")");
}

TEST_CASE("both verifiers check operands, and say where one is wrong") {
    check_both_refuse(
        "()V", [](MethodWriter& m) { m.emit(nop).emit(pop).emit(return_); }, "Operand stack underflow", 1);
    check_both_refuse(
        "()V", [](MethodWriter& m) { m.emit(lconst_0).emit(dup2).emit(iconst_0).emit(return_); },
        "Operand stack overflow", 2);
    check_both_refuse(
        "()I", [](MethodWriter& m) { m.emit(iconst_1).emit(fconst_1).emit(iadd).emit(ireturn); },
        "Bad type on operand stack: expected int, found float", 2);
    check_both_refuse(
        "()V", [](MethodWriter& m) { m.emit(lconst_0).emit(pop).emit(pop).emit(return_); },
        "Bad type on operand stack: expected a whole value, found half of a long or double", 1);
    check_both_refuse(
        "(J)J", [](MethodWriter& m) { m.emit(iconst_0).emit(istore_1).emit(lload_0).emit(lreturn); },
        "Bad local variable type: expected long in local 0, found an unusable value", 2);
    check_both_refuse(
        "([I)J", [](MethodWriter& m) { m.emit(aload_0).emit(iconst_0).emit(laload).emit(lreturn); },
        "Bad type on operand stack: expected long[], found int[]", 2);
    check_both_refuse(
        "(LA;)LB;", [](MethodWriter& m) { m.emit(aload_0).emit(areturn); },
        "Bad type on operand stack: expected B, found A", 1);
}

TEST_CASE("both verifiers keep an object from use until it is constructed") {
    check_both_refuse(
        "()LA;", [](MethodWriter& m) { m.type_instruction(new_, "A").emit(areturn); },
        "Bad type on operand stack: expected A, found an uninitialized object", 3);
    check_both_refuse(
        "()V",
        [](MethodWriter& m) {
            m.type_instruction(new_, "A").invoke(invokespecial, "B", "<init>", "()V").emit(return_);
        },
        "Call to wrong <init> method", 3);
    check_both_refuse(
        "()V", [](MethodWriter& m) { m.emit(return_); }, "Constructor must call super() or this() before return", 0,
        "<init>");
}

TEST_CASE("both verifiers check the static constraints, in dead code too") {
    check_both_refuse("()V", [](MethodWriter& m) { m.emit(return_).raw({0xfe}); }, "Bad instruction: 0xfe", 1);
    check_both_refuse(
        "()V", [](MethodWriter& m) { m.emit(return_).load(BasicType::kLong, 3); }, "Illegal local variable number", 1);
    check_both_refuse(
        "()V", [](MethodWriter& m) { m.raw({static_cast<uint8_t>(goto_), 0, 1}); }, "Illegal target of jump or branch",
        0);
}

// iload_0, ifeq 5, nop, 5: return
Body branch_with_frames(const std::vector<uint8_t>& table) {
    return [table](MethodWriter& m) {
        const Label end = m.new_label();
        m.emit(iload_0).branch(ifeq, end).emit(nop).bind(end).emit(return_).add_code_attribute("StackMapTable", table);
    };
}

TEST_CASE("type checking holds each path to the declared frame") {
    const Body same_frame = branch_with_frames({0, 1, 5});
    const Body no_frame = branch_with_frames({0, 0});
    const Body float_in_local = branch_with_frames({0, 1, 255, 0, 5, 0, 1, 2, 0, 0});
    CHECK(verdict(kJava17, "(I)V", same_frame) == "verified");
    CHECK(verdict(kJava17, "(I)V", no_frame).starts_with("Expecting a stackmap frame at branch target 5"));
    CHECK(verdict(kJava17, "(I)V", float_in_local)
              .starts_with("Inconsistent stackmap frames at branch target 5: expected float in local 0, found int"));
    CHECK(verdict(kJava17, "(I)V", branch_with_frames({0, 1, 200})).starts_with("StackMapTable format error"));
    CHECK(verdict(kJava6, "(I)V", float_in_local) == "verified");  // By falling back on inference.
}

TEST_CASE("type inference merges the types of all paths") {
    const auto either = [](Opcode store_one, Opcode store_other) {
        return [=](MethodWriter& m) {
            const Label join = m.new_label();
            m.emit(aload_1).emit(store_one).emit(iload_0).branch(ifeq, join).emit(aload_2).emit(store_other);
            m.bind(join).emit(aload_3).emit(athrow);
        };
    };
    CHECK(verdict(kJava5, "(ILAnError;LAnException;)V", either(astore_3, astore_3)) == "verified");
    CHECK(verdict(kJava5, "(ILAnError;LAThing;)V", either(astore_3, astore_3))
              .starts_with("Bad type on operand stack: expected java.lang.Throwable, found java.lang.Object"));
    CHECK(verdict(kJava5, "(ILAnError;LAnError;)V", either(pop, astore_3)).starts_with("Bad local variable type"));
}

TEST_CASE("subroutines are verified for each caller, and only in old class files") {
    const Body two_callers = [](MethodWriter& m) {
        const Label subroutine = m.new_label();
        m.emit(iconst_0).emit(istore_0).branch(jsr, subroutine).emit(iload_0).emit(i2f).emit(fstore_0);
        m.branch(jsr, subroutine).emit(fload_0).emit(freturn).bind(subroutine).emit(astore_1).ret(1);
    };
    CHECK(verdict(kJava5, "()F", two_callers) == "verified");
    CHECK(verdict(kJava7, "()F", two_callers).starts_with("Bad instruction"));
    CHECK(verdict(kJava5, "(I)V", [](MethodWriter& m) { m.ret(0); }).starts_with("Illegal return from subroutine"));
    CHECK(verdict(kJava5, "()Ljava/lang/Object;", [](MethodWriter& m) {
              const Label subroutine = m.new_label();
              m.branch(jsr, subroutine).bind(subroutine).emit(areturn);
          }).starts_with("Bad type on operand stack: expected java.lang.Object, found a return address"));
}

}  // namespace
}  // namespace jmmvm
