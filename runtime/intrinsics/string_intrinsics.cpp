// Comparing, hashing and searching strings. A String keeps its text in a byte[], as Latin-1 if every character fits and
// as UTF-16 otherwise, so two equal strings always have the same coder.
#include <algorithm>
#include <cstring>
#include <string_view>

#include "runtime/intrinsics/intrinsic.h"
#include "runtime/jdk/members.h"

namespace jmmvm::inline runtime {
namespace {

const KnownField<bool> kHashIsZero{"java/lang/String", "hashIsZero"};

using Latin1 = uint8_t;

// Calls `action` with the string's characters, as a span of Latin1 or of char16_t.
template <typename Action>
auto with_text(const Object* string, Action action) {
    Array* value = jdk::kStringValue.get(string);
    if (jdk::kStringIsUtf16.get(string)) [[unlikely]] {
        return action(contents<char16_t, int8_t>(value));
    }
    return action(contents<Latin1>(value));
}

template <typename Action>
auto with_texts(const Object* one, const Object* other, Action action) {
    return with_text(one,
                     [&](auto first) { return with_text(other, [&](auto second) { return action(first, second); }); });
}

template <typename Text>
int32_t length_of(Text text) {
    return static_cast<int32_t>(text.size());
}

int32_t length(const Object* self) {
    return jdk::kStringValue.get(self)->length() >> static_cast<int>(jdk::kStringIsUtf16.get(self));
}

Result<char16_t> char_at(JavaThread& thread, const Object* self, int32_t index) {
    return with_text(self, [&](auto text) -> Result<char16_t> {
        if (static_cast<uint32_t>(index) >= text.size()) return run_bytecode<char16_t>(thread);
        return static_cast<char16_t>(text[static_cast<size_t>(index)]);
    });
}

bool equals(const Object* self, const Object* other) {
    if (self == other) return true;
    if (other == nullptr || &other->klass() != &self->klass() ||
        jdk::kStringIsUtf16.get(self) != jdk::kStringIsUtf16.get(other))
        return false;
    const std::span<const Latin1> mine = contents<Latin1>(jdk::kStringValue.get(self));
    const std::span<const Latin1> theirs = contents<Latin1>(jdk::kStringValue.get(other));
    return mine.size() == theirs.size() && std::memcmp(mine.data(), theirs.data(), mine.size()) == 0;
}

// The cache is a benign data race: every thread that misses it stores the same value.
int32_t hash_code(Object* self) {
    const int32_t cached = jdk::kStringHash.get(self);
    if (cached != 0 || kHashIsZero.get(self)) return cached;
    const auto hash = with_text(self, [](auto text) {
        // Four characters at a time, since each step must wait for the multiplication in the one before.
        uint32_t sum = 0;
        for (; text.size() >= 4; text = text.subspan(4)) {
            sum = 31U * 31 * 31 * 31 * sum + ((31U * text[0] + text[1]) * 31 + text[2]) * 31 + text[3];
        }
        for (const uint32_t character : text) sum = 31 * sum + character;
        return static_cast<int32_t>(sum);
    });
    if (hash == 0) {
        kHashIsZero.set(self, true);
    } else {
        jdk::kStringHash.set(self, hash);
    }
    return hash;
}

Result<int32_t> compare_to(JavaThread& thread, const Object* self, const Object* other) {
    if (other == nullptr) return run_bytecode<int32_t>(thread);
    return with_texts(self, other, [](auto first, auto second) -> int32_t {
        const auto [mine, theirs] = std::mismatch(first.begin(), first.end(), second.begin(), second.end());
        if (mine == first.end() || theirs == second.end()) return length_of(first) - length_of(second);
        return *mine - *theirs;
    });
}

Result<bool> starts_with(JavaThread& thread, const Object* self, const Object* prefix, int32_t start) {
    if (prefix == nullptr) return run_bytecode<bool>(thread);
    return with_texts(self, prefix, [&](auto text, auto wanted) {
        return start >= 0 && start <= length_of(text) - length_of(wanted) &&
               std::equal(wanted.begin(), wanted.end(), text.begin() + start);
    });
}

template <typename Text, typename Wanted>
int32_t position_of(Text text, Wanted wanted, int32_t from) {
    const int32_t start = std::clamp(from, 0, length_of(text));
    if (wanted.empty()) return start;
    const auto rest = text.subspan(static_cast<size_t>(start));
    if constexpr (sizeof(text[0]) == 1 && sizeof(wanted[0]) == 1) {
        const void* found = memmem(rest.data(), rest.size(), wanted.data(), wanted.size());
        return found == nullptr ? -1 : static_cast<int32_t>(static_cast<const Latin1*>(found) - text.data());
    } else {
        const auto found = std::search(rest.begin(), rest.end(), wanted.begin(), wanted.end());
        return found == rest.end() ? -1 : start + static_cast<int32_t>(found - rest.begin());
    }
}

Result<int32_t> index_of_string_from(JavaThread& thread, const Object* self, const Object* wanted, int32_t from) {
    if (wanted == nullptr) return run_bytecode<int32_t>(thread);
    return with_texts(self, wanted, [&](auto text, auto part) { return position_of(text, part, from); });
}

Result<int32_t> index_of_string(JavaThread& thread, const Object* self, const Object* wanted) {
    return index_of_string_from(thread, self, wanted, 0);
}

const Builtins kStringIntrinsics{"java/lang/String",
                                 {
                                     builtin<length>("length"),
                                     builtin<char_at>("charAt"),
                                     builtin<equals>("equals"),
                                     builtin<hash_code>("hashCode"),
                                     builtin<compare_to>("compareTo", "(Ljava/lang/String;)I"),
                                     builtin<starts_with>("startsWith", "(Ljava/lang/String;I)Z"),
                                     builtin<index_of_string>("indexOf", "(Ljava/lang/String;)I"),
                                     builtin<index_of_string_from>("indexOf", "(Ljava/lang/String;I)I"),
                                 }};

// The helper classes of String get only its own array, which is never null.

int32_t latin1_index_of(Array* value, int32_t character, int32_t from) {
    if (character < 0 || character > UINT8_MAX) return -1;
    const auto wanted = static_cast<Latin1>(character);
    return position_of(contents<Latin1>(value), std::span(&wanted, 1), from);
}

int32_t latin1_last_index_of(Array* value, int32_t character, int32_t from) {
    const std::span<const Latin1> text = contents<Latin1>(value);
    int32_t index = std::clamp(from, -1, length_of(text) - 1);
    while (index >= 0 && text[static_cast<size_t>(index)] != character) --index;
    return index;
}

const Builtins kLatin1Intrinsics{"java/lang/StringLatin1",
                                 {
                                     builtin<latin1_index_of>("indexOf", "([BII)I"),
                                     builtin<latin1_last_index_of>("lastIndexOf", "([BII)I"),
                                 }};

// The JDK checks bounds before it calls these two, because HotSpot's compiled versions do not.
char16_t utf16_get(const Array* value, int32_t index) { return value->at<char16_t>(index); }
void utf16_put(Array* value, int32_t index, int32_t character) {
    value->put<char16_t>(index, static_cast<char16_t>(character));
}

const Builtins kUtf16Intrinsics{"java/lang/StringUTF16",
                                {builtin<utf16_get>("getChar"), builtin<utf16_put>("putChar")}};

}  // namespace
}  // namespace jmmvm::inline runtime
