// Links `a + " and " + b`, which javac leaves to StringConcatFactory. Where all operands are Strings or integers, the
// site calls a joiner and nothing else. Otherwise a stub first converts the others to Strings, from left to right.
#include <algorithm>
#include <optional>

#include "runtime/classes/core_classes.h"
#include "runtime/invoke/direct_links.h"
#include "runtime/invoke/signature.h"
#include "runtime/invoke/string_joiner.h"
#include "vm/support/unicode.h"

namespace jmmvm::inline runtime {
namespace {

// A recipe is text in which these stand for the next operand and the next static argument.
constexpr char16_t kOperandTag = 1;
constexpr char16_t kConstantTag = 2;

constexpr uint32_t kMaxOperandSlots = 200;  // StringConcatFactory refuses more.

std::optional<std::vector<JoinedPiece>> parse_recipe(const DynamicSite& site, const std::vector<Class*>& operands) {
    const auto static_argument = [&](size_t i) { return decode_utf8(site.caller.pool().string(site.arguments[i])); };
    std::vector<JoinedPiece> pieces(1);
    size_t next_operand = 0;
    size_t next_constant = 1;
    for (const char16_t character : static_argument(0)) {
        if (character == kOperandTag) {
            if (next_operand == operands.size()) return std::nullopt;
            pieces.push_back({joined_type(*operands[next_operand++]), {}});
            pieces.emplace_back();
        } else if (character == kConstantTag) {
            if (!site.has_argument(next_constant, ConstantTag::kString)) return std::nullopt;
            pieces.back().text += static_argument(next_constant++);
        } else {
            pieces.back().text += character;
        }
    }
    if (next_operand != operands.size() || next_constant != site.arguments.size()) return std::nullopt;
    return pieces;
}

}  // namespace

Result<Method*> link_concatenation(JavaThread& thread, const DynamicSite& site) {
    if (!site.has_argument(0, ConstantTag::kString) || parameter_slot_count(site.descriptor) > kMaxOperandSlots) {
        return nullptr;
    }
    const Result<Signature> signature = resolve_signature(thread, site.caller, site.descriptor);
    if (!signature) return kThrown;
    const std::vector<Class*>& operands = signature->parameters;
    const std::optional<std::vector<JoinedPiece>> pieces = parse_recipe(site, operands);
    if (!pieces || signature->result != core_classes().string) return nullptr;

    Method& joiner = new_string_joiner(site.caller, *pieces);
    if (std::ranges::none_of(operands, [](const Class* type) { return needs_stringification(*type); })) return &joiner;

    StubClass stub(site.caller, "$$StringConcat");
    StubMethod entry = stub.add_entry(site.descriptor);
    uint32_t local = 0;
    for (const Class* operand : operands) {
        entry->load(operand->basic_type(), local);
        local += slot_count(operand->basic_type());
        if (!emit_stringification(thread, entry, *operand)) return kThrown;
    }
    entry.call(joiner);
    entry->return_value(BasicType::kReference);
    return stub.define(thread);
}

}  // namespace jmmvm::inline runtime
