// Builds class files, for the classes that the VM generates at run time and for tests. It writes no stack maps, so its
// output is either trusted or of a version below 51.
//
//     ClassWriter writer("Adder", "java/lang/Object");
//     MethodWriter& add = writer.add_method(AccessFlags::kStatic, "add", "(II)I");
//     add.load(BasicType::kInt, 0).load(BasicType::kInt, 1).emit(Opcode::iadd).return_value(BasicType::kInt);
//     std::vector<uint8_t> bytes = writer.finish();
#pragma once

#include <cstdint>
#include <initializer_list>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "vm/bytecode/opcodes.h"
#include "vm/classfile/access_flags.h"
#include "vm/classfile/class_parser.h"
#include "vm/classfile/constant_pool.h"
#include "vm/classfile/descriptor.h"
#include "vm/classfile/versions.h"
#include "vm/support/byte_writer.h"

namespace jmmvm::inline vm {

// Each function returns the index of an entry, which it adds unless an equal one exists. Text is modified UTF-8.
class ConstantPoolWriter {
public:
    uint16_t utf8(std::string_view text);
    uint16_t int_constant(int32_t value);
    uint16_t long_constant(int64_t value);
    uint16_t string(std::string_view text);
    uint16_t class_ref(std::string_view class_name);
    uint16_t name_and_type(std::string_view name, std::string_view descriptor);
    uint16_t member(ConstantTag tag, std::string_view class_name, std::string_view name, std::string_view descriptor);
    // The tag is kDynamic or kInvokeDynamic.
    uint16_t dynamic(ConstantTag tag, uint16_t bootstrap_index, std::string_view name, std::string_view descriptor);

    void write_to(ByteWriter& out) const;

private:
    uint16_t intern(ConstantTag tag, std::initializer_list<uint16_t> halves, std::string_view text = {});

    ByteWriter entries_;
    uint32_t count_ = 1;
    std::unordered_map<std::string, uint16_t> indexes_;  // By an entry's bytes.
};

// An attribute table under construction.
class AttributesWriter {
public:
    void add(uint16_t name_index, Bytes body);
    void write_to(ByteWriter& out) const;

private:
    ByteWriter entries_;
    uint16_t count_ = 0;
};

struct Label {
    uint32_t id;
};

struct SwitchCase {
    int32_t key;
    Label target;
};

// One method and its code. It works out max_stack and max_locals, and picks the shortest form of each instruction.
class MethodWriter {
public:
    MethodWriter(ConstantPoolWriter& pool, uint16_t flags, std::string_view name, std::string_view descriptor);

    MethodWriter& emit(Opcode opcode);  // Any instruction without operands.

    MethodWriter& push_int(int32_t value);
    MethodWriter& push_long(int64_t value);
    MethodWriter& push_string(std::string_view text);
    MethodWriter& push_constant(uint16_t pool_index, BasicType type);

    MethodWriter& load(BasicType type, uint32_t local);
    MethodWriter& store(BasicType type, uint32_t local);
    MethodWriter& increment(uint32_t local, int16_t amount);
    MethodWriter& array_store(BasicType element);
    MethodWriter& return_value(BasicType type);  // kVoid too.

    // getfield, putfield, getstatic or putstatic.
    MethodWriter& field(Opcode opcode, std::string_view class_name, std::string_view name, std::string_view descriptor);
    // The flag matters for invokestatic and invokespecial, which may name a class or an interface.
    MethodWriter& invoke(Opcode opcode, std::string_view class_name, std::string_view name, std::string_view descriptor,
                         bool is_interface = false);
    // new_, anewarray, checkcast or instanceof.
    MethodWriter& type_instruction(Opcode opcode, std::string_view class_name);
    MethodWriter& new_array(BasicType primitive_element);
    MethodWriter& new_multi_array(std::string_view array_descriptor, uint8_t dimensions);

    Label new_label();
    MethodWriter& bind(Label label);
    MethodWriter& branch(Opcode opcode, Label target);  // A conditional branch, goto or jsr.
    MethodWriter& ret(uint32_t local);
    // tableswitch or lookupswitch. The keys ascend, without gaps for the former.
    MethodWriter& switch_on(Opcode opcode, std::span<const SwitchCase> cases, Label otherwise);
    // An empty class name catches everything. Handlers are tried in the order of these calls.
    MethodWriter& add_handler(Label start, Label end, Label handler, std::string_view class_name = {});

    // The instructions that follow belong to this source line.
    MethodWriter& line(uint16_t number);

    // For tests, which need code that is wrong as well.
    MethodWriter& raw(std::initializer_list<uint8_t> bytes);
    MethodWriter& set_limits(uint16_t max_stack, uint16_t max_locals);
    MethodWriter& add_code_attribute(std::string_view name, Bytes body);

    uint32_t code_size() const { return static_cast<uint32_t>(code_.size()); }
    void write_to(ByteWriter& out);

private:
    struct Jump {
        uint32_t instruction;
        uint32_t operand;
        bool is_wide;
        Label target;
    };
    struct Handler {
        Label start, end, handler;
        uint16_t catch_type;
    };
    struct Limits {
        uint16_t max_stack, max_locals;
    };

    void begin(Opcode opcode);
    void begin(Opcode opcode, uint32_t popped, uint32_t pushed);
    void local_instruction(Opcode opcode, uint32_t local, uint32_t slots);
    void jump_operand(uint32_t instruction, Label target, bool is_wide);
    uint32_t bci_of(Label label) const;
    void resolve_jumps();
    uint32_t max_stack() const;
    ByteWriter code_attribute();

    ConstantPoolWriter& pool_;
    uint16_t flags_;
    uint16_t name_index_;
    uint16_t descriptor_index_;
    ByteWriter code_;
    std::vector<int> stack_changes_;  // By bci.
    uint32_t max_locals_;
    std::optional<Limits> forced_limits_;
    std::vector<std::optional<uint32_t>> label_bcis_;
    std::vector<Jump> jumps_;
    std::vector<Handler> handlers_;
    ByteWriter lines_;
    AttributesWriter code_attributes_;
};

class ClassWriter {
public:
    ClassWriter(std::string_view name, std::string_view super_name,
                uint16_t flags = AccessFlags::kPublic | AccessFlags::kSuper, uint16_t major_version = kJava17);
    ClassWriter(const ClassWriter&) = delete;
    ClassWriter& operator=(const ClassWriter&) = delete;

    ConstantPoolWriter& pool() { return pool_; }

    void add_interface(std::string_view name);
    void add_field(uint16_t flags, std::string_view name, std::string_view descriptor);
    // The result lives as long as this writer. A method without instructions gets no Code attribute.
    MethodWriter& add_method(uint16_t flags, std::string_view name, std::string_view descriptor);

    // Call it once.
    std::vector<uint8_t> finish();

private:
    ConstantPoolWriter pool_;
    uint16_t major_version_;
    uint16_t flags_;
    uint16_t this_class_;
    uint16_t super_class_;
    std::vector<uint16_t> interfaces_;
    ByteWriter fields_;
    uint16_t field_count_ = 0;
    std::vector<std::unique_ptr<MethodWriter>> methods_;
};

}  // namespace jmmvm::inline vm
