// Expands the compressed frames of a StackMapTable. The parser has not looked inside it.
#include "vm/verifier/stack_map_table.h"

#include <fmt/format.h>

#include <algorithm>

#include "vm/bytecode/opcodes.h"
#include "vm/classfile/byte_reader.h"
#include "vm/verifier/rejection.h"

namespace jmmvm::inline vm::verifier {
namespace {

// The first frame_type of each form. Chop and append frames lie either side of kSameExtended.
constexpr uint8_t kOneStackItem = 64;
constexpr uint8_t kReserved = 128;
constexpr uint8_t kOneStackItemExtended = 247;
constexpr uint8_t kSameExtended = 251;
constexpr uint8_t kFull = 255;

enum class Item : uint8_t {
    kTop,
    kInteger,
    kFloat,
    kDouble,
    kLong,
    kNull,
    kUninitializedThis,
    kObject,
    kUninitialized
};

[[noreturn]] void malformed(std::string_view problem) {
    reject_format(fmt::format("StackMapTable format error: {}", problem));
}

class TableReader {
public:
    TableReader(MethodScope& scope, Bytes body, const std::vector<bool>& is_instruction)
        : scope_(scope), code_(scope.method.code), reader_(body), is_instruction_(is_instruction) {}

    std::vector<DeclaredFrame> read(Frame frame) {
        std::vector<DeclaredFrame> frames;
        for (uint32_t count = reader_.u2(); count > 0; --count) {
            const uint32_t distance = read_difference(frame);
            const uint32_t bci = frames.empty() ? distance : frames.back().bci + distance + 1;
            if (frame.locals.size() > code_.max_locals) malformed("more locals than max_locals");
            if (frame.stack.size() > code_.max_stack) malformed("more stack items than max_stack");
            require(starts_instruction(bci), "StackMapTable error: bad offset");
            scope_.bci = bci;
            scope_.budget.spend(MethodScope::kStepsToStoreSlot * frame.size());
            frame.is_this_uninitialized = std::ranges::find(frame.locals, kUninitializedThis) != frame.locals.end();
            frames.push_back({bci, frame});
        }
        if (reader_.remaining() != 0) malformed("wrong attribute size");
        return frames;
    }

private:
    bool starts_instruction(uint32_t bci) const { return bci < is_instruction_.size() && is_instruction_[bci]; }

    // Turns the previous frame into the next, and returns its offset_delta.
    uint32_t read_difference(Frame& frame) {
        const uint8_t form = reader_.u1();
        frame.stack.clear();
        if (form < kReserved) {
            if (form >= kOneStackItem) read_types(frame.stack, 1);
            return form % kOneStackItem;
        }
        if (form < kOneStackItemExtended) malformed("reserved frame type");
        const uint32_t distance = reader_.u2();
        if (form == kOneStackItemExtended) {
            read_types(frame.stack, 1);
        } else if (form == kFull) {
            frame.locals.clear();
            read_types(frame.locals, reader_.u2());
            read_types(frame.stack, reader_.u2());
        } else if (form < kSameExtended) {
            chop(frame.locals, kSameExtended - form);
        } else {
            read_types(frame.locals, form - kSameExtended);
        }
        return distance;
    }

    static void chop(std::vector<Type>& locals, int count) {
        for (; count > 0; --count) {
            if (locals.empty()) malformed("bad chop");
            locals.resize(locals.size() - (locals.back() == kSecondHalf ? 2 : 1));
        }
    }

    void read_types(std::vector<Type>& slots, int count) {
        for (; count > 0; --count) append_value(slots, read_type());
    }

    Type read_type() {
        switch (static_cast<Item>(reader_.u1())) {
            case Item::kTop: return kTop;
            case Item::kInteger: return kInt;
            case Item::kFloat: return kFloat;
            case Item::kDouble: return kDouble;
            case Item::kLong: return kLong;
            case Item::kNull: return kNull;
            case Item::kUninitializedThis: return kUninitializedThis;
            case Item::kObject: {
                const uint16_t index = reader_.u2();
                if (scope_.file.pool.tag(index) != ConstantTag::kClass) malformed("bad class index");
                return scope_.types.of_class_constant(index);
            }
            case Item::kUninitialized: {
                const uint16_t bci = reader_.u2();
                if (!starts_instruction(bci) || static_cast<Opcode>(code_.bytecode[bci]) != Opcode::new_) {
                    malformed("bad offset for Uninitialized");
                }
                return Type(Type::Kind::kUninitialized, bci);
            }
        }
        malformed("bad verification type");
    }

    MethodScope& scope_;
    const Code& code_;
    ByteReader reader_;
    const std::vector<bool>& is_instruction_;
};

}  // namespace

std::vector<DeclaredFrame> read_stack_map_table(MethodScope& scope, const Frame& entry,
                                                const std::vector<bool>& is_instruction) {
    const auto body = scope.method.code.attributes.find(scope.file.pool, "StackMapTable");
    if (!body || body->empty()) return {};
    try {
        return TableReader(scope, *body, is_instruction).read(entry);
    } catch (const ByteReader::Truncated&) {
        malformed("access beyond the end of attribute");
    }
}

}  // namespace jmmvm::inline vm::verifier
