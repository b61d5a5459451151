// The parser, its format checks, and a seeded mutation test of everything that reads a class file.
#include <doctest/doctest.h>

#include <array>
#include <functional>
#include <random>

#include "tests/fuzz/exercise_class.h"
#include "vm/classfile/class_writer.h"

namespace jmmvm {
namespace {

using enum Opcode;
using Flags = AccessFlags;

constexpr size_t kMinorVersionAt = 4;
constexpr size_t kMajorVersionAt = 6;

// A loop, a switch, a handler and a subroutine. It is old enough to need no stack maps.
std::vector<uint8_t> sample_class() {
    ClassWriter writer("demo/Sample", "java/lang/Object", Flags::kPublic, 49);
    writer.add_interface("java/lang/Runnable");
    writer.add_field(Flags::kVolatile, "total", "J");
    MethodWriter& add = writer.add_method(Flags::kPublic, "add", "(I[J)J");
    const auto labels = std::array{add.new_label(), add.new_label(), add.new_label(), add.new_label(), add.new_label()};
    const auto [loop, body, done, handler, cleanup] = labels;
    add.line(7).bind(loop).load(BasicType::kInt, 1).switch_on(lookupswitch, std::array{SwitchCase{0, done}}, body);
    add.line(8)
        .bind(body)
        .emit(aload_0)
        .emit(aload_2)
        .emit(iload_1)
        .emit(laload)
        .push_long(int64_t{1} << 40)
        .emit(ladd);
    add.field(putfield, "demo/Sample", "total", "J").increment(1, -1).branch(goto_, loop);
    add.bind(done).branch(jsr, cleanup).emit(aload_0).field(getfield, "demo/Sample", "total", "J").emit(lreturn);
    add.bind(handler).emit(astore_3).branch(jsr, cleanup).emit(aload_3).emit(athrow);
    add.bind(cleanup).store(BasicType::kReference, 4).type_instruction(new_, "Log").push_string("done");
    add.invoke(invokespecial, "Log", "<init>", "(Ljava/lang/String;)V").ret(4);
    add.add_handler(body, done, handler, "java/lang/RuntimeException");
    return writer.finish();
}

FormatError error_of(std::vector<uint8_t> bytes) {
    const auto parsed = parse_class_file(std::move(bytes), "Expected", Trust::kUntrusted);
    REQUIRE(std::holds_alternative<FormatError>(parsed));
    return std::get<FormatError>(parsed);
}

std::string fault_of(const std::function<void(ClassWriter&)>& build) {
    ClassWriter writer("T", "java/lang/Object");
    build(writer);
    return error_of(writer.finish()).message;
}

TEST_CASE("the parser finds a class's names, members and code") {
    const auto parsed = parse_class_file(sample_class(), "", Trust::kUntrusted);
    REQUIRE(parsed.index() == 0);
    const ClassFile& file = *std::get<0>(parsed);
    CHECK(file.name == "demo/Sample");
    CHECK(file.super_name == "java/lang/Object");
    CHECK(file.interface_names.at(0) == "java/lang/Runnable");
    CHECK(file.fields.at(0).flags.is_volatile());
    CHECK(file.fields.at(0).descriptor == "J");
    const Code& code = file.methods.at(0).code;
    CHECK(code.max_locals == 5);
    CHECK(code.max_stack == 5);
    REQUIRE(code.handler_count() == 1);
    CHECK(file.pool.class_name(code.handler(0).catch_type) == "java/lang/RuntimeException");
    CHECK(line_number_at(file.pool, code, 0) == 7);
    CHECK(line_number_at(file.pool, code, code.handler(0).start) == 8);
}

TEST_CASE("a class file of the wrong length is malformed") {
    std::vector<uint8_t> bytes = sample_class();
    for (auto end = bytes.begin(); end != bytes.end(); ++end) {
        CHECK(error_of({bytes.begin(), end}).message.starts_with("Truncated class file"));
    }
    CHECK(error_of({bytes.begin(), bytes.end() - 9}).message.find("demo/Sample (method add(I[J)J, near byte ") !=
          std::string::npos);
    bytes.push_back(0);
    CHECK(error_of(bytes).message.starts_with("Extra bytes at the end of class file demo/Sample"));
}

TEST_CASE("a version that the JDK cannot run is refused with advice") {
    using enum AcceptedVersions::Preview;
    std::vector<uint8_t> bytes = sample_class();
    const auto refusal = [&](AcceptedVersions accepted) {
        const auto parsed = parse_class_file(bytes, "", Trust::kUntrusted, accepted);
        const auto* error = std::get_if<FormatError>(&parsed);
        CHECK((error == nullptr || error->kind == FormatError::Kind::kUnsupportedVersion));
        return error != nullptr ? error->message : "";
    };
    bytes[kMajorVersionAt + 1] = 65;
    CHECK(refusal({61, kRefused}).find("javac --release 17") != std::string::npos);
    CHECK(refusal({65, kRefused}).empty());
    bytes[kMinorVersionAt] = bytes[kMinorVersionAt + 1] = 0xff;
    CHECK(refusal({65, kRefused}).find("--enable-preview") != std::string::npos);
    CHECK(refusal({65, kOfNewest}).empty());
    CHECK(refusal({69, kOfNewest}).find("preview features that are unsupported") != std::string::npos);
}

TEST_CASE("format errors name the fault, the class and the method") {
    CHECK(fault_of([](ClassWriter& writer) { writer.add_field(0, "a.b", "I"); }) ==
          "Illegal field name \"a.b\" in class T");
    CHECK(fault_of([](ClassWriter& writer) { writer.add_field(0, "a", "Lb"); }) ==
          "Field \"a\" in class T has illegal signature \"Lb\"");
    CHECK(fault_of([](ClassWriter& writer) { writer.add_field(Flags::kFinal | Flags::kVolatile, "a", "I"); }) ==
          "Illegal field modifiers in class T: 0x50");
    CHECK(fault_of([](ClassWriter& writer) { writer.pool().utf8("\xc3"); }) ==
          "Illegal UTF8 string in constant pool in class file Expected");
    CHECK(fault_of([](ClassWriter& writer) { writer.pool().dynamic(ConstantTag::kDynamic, 0, "c", "I"); }) ==
          "Missing BootstrapMethods attribute in class file T");
    CHECK(fault_of([](ClassWriter& writer) {
              writer.add_method(Flags::kNative, "m", "()V");
              writer.add_method(Flags::kNative, "m", "()V");
          }) == "Duplicate method name \"m\" with signature \"()V\" in class file T");
    CHECK(fault_of([](ClassWriter& writer) { writer.add_method(0, "m", "(J)V").emit(return_).set_limits(0, 2); }) ==
          "Arguments can't fit into locals in class file T (method m(J)V)");
    CHECK(fault_of([](ClassWriter& writer) {
              MethodWriter& method = writer.add_method(0, "m", "()V");
              const Label here = method.new_label();
              method.emit(nop).bind(here).emit(return_).add_handler(here, here, here);
          }) == "Illegal exception table range from offset 1 to 1 in class file T (method m()V)");
}

TEST_CASE("no mutant of a class file breaks the parser, the verifier or the analyses of verified code") {
    constexpr int kMutants = 30'000;
    testing::InventedHierarchy hierarchy;
    const std::vector<uint8_t> original = sample_class();
    REQUIRE(testing::exercise_class(original, hierarchy) == testing::Outcome::kAccepted);
    std::mt19937 random(1);
    std::array<int, 3> counts{};
    for (int index = 0; index < kMutants; ++index) {
        std::vector<uint8_t> mutant = original;
        for (size_t changes = 1 + random() % 3; changes > 0; --changes) {
            uint8_t& byte = mutant[random() % mutant.size()];
            byte = static_cast<uint8_t>(random() % 2 == 0 ? random() : byte + random() % 5 - 2);
        }
        ++counts.at(static_cast<size_t>(testing::exercise_class(std::move(mutant), hierarchy)));
    }
    for (const int count : counts) CHECK(count > kMutants / 100);
}

}  // namespace
}  // namespace jmmvm
