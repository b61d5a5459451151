// String conversion (JLS 5.1.11) and concatenation (JLS 15.18.1).
#include "runtime/invoke/string_joiner.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstring>
#include <optional>

#include "runtime/classes/core_classes.h"
#include "runtime/invoke/synthetic_method.h"
#include "runtime/jdk/members.h"
#include "runtime/memory/allocation.h"
#include "runtime/natives/array_copy.h"
#include "runtime/natives/native_method.h"
#include "runtime/values/exceptions.h"
#include "vm/barriers.h"
#include "vm/objects/metadata.h"

namespace jmmvm::inline runtime {
namespace {

const KnownMethod kStringOfObject{"java/lang/StringConcatHelper", "stringOf", "(Ljava/lang/Object;)Ljava/lang/String;"};
const KnownMethod kStringOfFloat{"java/lang/String", "valueOf", "(F)Ljava/lang/String;"};
const KnownMethod kStringOfDouble{"java/lang/String", "valueOf", "(D)Ljava/lang/String;"};

constexpr char16_t kLastLatin1 = 0xff;

// Characters as a String holds them: Latin-1 if all of them fit, else UTF-16.
struct Characters {
    std::string_view bytes;
    bool is_utf16 = false;

    size_t length() const { return is_utf16 ? bytes.size() / 2 : bytes.size(); }
};

struct Piece {
    BasicType type;
    uint32_t slot;
    std::string bytes;
    bool is_utf16;
};

struct Joiner : SyntheticMethod {
    NativeMethod own_native{};
    std::vector<Piece> pieces;
};

using Scratch = std::array<char, sizeof "-9223372036854775808">;

template <typename T>
Characters characters_of_integer(T value, Scratch& scratch) {
    return {{scratch.data(), std::to_chars(scratch.begin(), scratch.end(), value).ptr}};
}

Characters characters_of_string(const Object* string) {
    if (string == nullptr) return {"null"};
    const std::span<char> bytes = jdk::kStringValue.get(string)->elements<char>();
    return {{bytes.data(), bytes.size()}, jdk::kStringIsUtf16.get(string)};
}

// The result may point into the heap or the scratch space.
[[gnu::always_inline]] inline Characters characters_of(const Piece& piece, const Slot* arguments, Scratch& scratch) {
    if (piece.type == BasicType::kVoid) return {piece.bytes, piece.is_utf16};
    const Slot value = arguments[piece.slot];
    switch (piece.type) {
        case BasicType::kReference: return characters_of_string(value.as<Object*>());
        case BasicType::kBoolean: return {value.as<bool>() ? "true" : "false"};
        case BasicType::kLong: return characters_of_integer(value.as<int64_t>(), scratch);
        case BasicType::kChar: {
            const auto character = value.as<char16_t>();
            std::memcpy(scratch.data(), &character, sizeof character);
            return {{scratch.data(), character > kLastLatin1 ? 2U : 1U}, character > kLastLatin1};
        }
        default: return characters_of_integer(value.as<int32_t>(), scratch);
    }
}

// The destination is zero, so widening Latin-1 needs only the low bytes.
char* append(char* out, Characters characters, bool is_utf16) {
    if (characters.is_utf16 == is_utf16) return std::ranges::copy(characters.bytes, out).out;
    for (const char byte : characters.bytes) {
        *out = byte;
        out += 2;
    }
    return out;
}

Result<Slot> new_joined_string(JavaThread& thread, Array* characters, bool is_utf16) {
    const Rooted<Array> value(thread, characters);
    const Result<Object*> string = allocate_instance(thread, *core_classes().string);
    if (!string) return kThrown;
    jdk::kStringValue.set(*string, value.get());
    jdk::kStringIsUtf16.set(*string, is_utf16);
    barrier<Barrier::kStoreStore>();  // Both fields are final (JLS 17.5.1).
    return Slot::of(*string);
}

// Most results are short and Latin-1, and are put together in one pass. Nothing if this one is not.
std::optional<size_t> join_in_buffer(std::span<const Piece> pieces, const Slot* arguments, std::span<char> buffer) {
    Scratch scratch;
    size_t size = 0;
    for (const Piece& piece : pieces) {
        const Characters characters = characters_of(piece, arguments, scratch);
        if (characters.is_utf16 || characters.bytes.size() > buffer.size() - size) return std::nullopt;
        move_bytes(buffer.data() + size, characters.bytes.data(), characters.bytes.size());
        size += characters.bytes.size();
    }
    return size;
}

Result<Slot> join(JavaThread& thread, Slot* arguments) {
    const std::vector<Piece>& pieces = static_cast<const Joiner*>(thread.top_frame->method)->pieces;
    std::array<char, 512> buffer;
    if (const std::optional<size_t> size = join_in_buffer(pieces, arguments, buffer)) {
        const Result<Array*> array = allocate_primitive_array(thread, BasicType::kByte, static_cast<int32_t>(*size));
        if (!array) return kThrown;
        move_bytes(array->elements<char>().data(), buffer.data(), *size);
        return new_joined_string(thread, *array, false);
    }

    Scratch scratch;
    size_t length = 0;
    bool is_utf16 = false;
    for (const Piece& piece : pieces) {
        const Characters characters = characters_of(piece, arguments, scratch);
        length += characters.length();
        is_utf16 |= characters.is_utf16;
    }
    const size_t size = is_utf16 ? 2 * length : length;
    if (size > INT32_MAX) return throw_new(thread, kOutOfMemoryError, "Overflow: String length out of range");

    const Result<Array*> array = allocate_primitive_array(thread, BasicType::kByte, static_cast<int32_t>(size));
    if (!array) return kThrown;
    char* out = array->elements<char>().data();
    for (const Piece& piece : pieces) out = append(out, characters_of(piece, arguments, scratch), is_utf16);

    return new_joined_string(thread, *array, is_utf16);
}

Piece fixed_piece(const std::u16string& text) {
    if (std::ranges::all_of(text, [](char16_t character) { return character <= kLastLatin1; })) {
        return {BasicType::kVoid, 0, std::string(text.begin(), text.end()), false};
    }
    return {BasicType::kVoid, 0, std::string(reinterpret_cast<const char*>(text.data()), 2 * text.size()), true};
}

}  // namespace

Method& new_string_joiner(const Class& caller, const std::vector<JoinedPiece>& pieces) {
    auto& joiner = new_metadata_in<Joiner>(group_of(&caller));
    std::string descriptor = "(";
    uint32_t slots = 0;
    for (const JoinedPiece& piece : pieces) {
        if (piece.type == BasicType::kVoid) {
            if (!piece.text.empty()) joiner.pieces.push_back(fixed_piece(piece.text));
            continue;
        }
        joiner.pieces.push_back({piece.type, slots, {}, false});
        slots += slot_count(piece.type);
        descriptor +=
            (piece.type == BasicType::kReference ? *core_classes().string : primitive_class(piece.type)).descriptor();
    }
    joiner.own_native = {join, false, static_cast<uint16_t>(slots), "concat", {}};
    joiner.native = &joiner.own_native;
    joiner.kind = MethodKind::kNative;
    joiner.declare(*core_classes().string, {joiner.own_native.name, descriptor + ")Ljava/lang/String;"}, true);
    return joiner;
}

BasicType joined_type(const Class& type) {
    return needs_stringification(type) ? BasicType::kReference : type.basic_type();
}

// Floating point is left to the JDK, whose digits are not always the shortest.
bool needs_stringification(const Class& type) {
    if (!type.is_primitive()) return &type != core_classes().string;
    return type.element_type == BasicType::kFloat || type.element_type == BasicType::kDouble;
}

Result<> emit_stringification(JavaThread& thread, StubMethod& method, const Class& type) {
    if (!needs_stringification(type)) return {};
    const KnownMethod& of_primitive = type.element_type == BasicType::kFloat ? kStringOfFloat : kStringOfDouble;
    const Result<Method*> stringifier = (type.is_primitive() ? of_primitive : kStringOfObject).resolve(thread);
    if (!stringifier) return kThrown;
    method.call(**stringifier);
    return {};
}

}  // namespace jmmvm::inline runtime
