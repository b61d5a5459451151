// The value of an operation that may throw a Java exception. The exception itself waits in the thread:
//
//     const Result<Class*> klass = load_class(thread, loader, name);
//     if (!klass) return kThrown;
//     use(*klass);
#pragma once

#include <concepts>
#include <utility>

namespace jmmvm::inline runtime {

struct [[nodiscard]] Thrown {};
inline constexpr Thrown kThrown{};

// The constructors are implicit, so that a function returns its value or kThrown as it is.
template <typename T = void>
class [[nodiscard]] Result {
public:
    template <std::convertible_to<T> U = T>
    Result(U value) : value_(std::move(value)), ok_(true) {}
    template <std::convertible_to<T> U>
    Result(const Result<U>& other) : value_(*other), ok_(static_cast<bool>(other)) {}
    Result(Thrown /*thrown*/) {}

    explicit operator bool() const { return ok_; }
    const T& operator*() const { return value_; }
    T& operator*() { return value_; }
    // Reaches through a pointer value too: `klass->name` for a Result<Class*>.
    auto operator->() const {
        if constexpr (std::is_pointer_v<T>) {
            return value_;
        } else {
            return &value_;
        }
    }

private:
    // Generated code relies on this order: a word-sized value comes back in rax, and the flag in dl.
    T value_{};
    bool ok_ = false;
};

template <>
class [[nodiscard]] Result<void> {
public:
    Result() = default;
    Result(Thrown /*thrown*/) : ok_(false) {}
    // Drops the value.
    template <typename U>
    Result(const Result<U>& other) : ok_(static_cast<bool>(other)) {}

    explicit operator bool() const { return ok_; }

private:
    bool ok_ = true;
};

}  // namespace jmmvm::inline runtime
