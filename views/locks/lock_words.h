// Headers and lock events in plain words.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <unordered_map>

#include "runtime/events/lock_event.h"

namespace jmmvm::views {

// Threads by their bias tokens, which stay in headers after the threads have ended.
class ThreadNames {
public:
    void learn(const JavaThread& thread);
    void learn_if_new(const JavaThread& thread);
    std::string_view of(uint64_t bias_token) const;

private:
    std::unordered_map<uint64_t, std::string> names_;
};

// "biasable", "biased", "unlocked", "thin" or "inflated".
std::string_view state_name(MarkWord mark);

// The word in hexadecimal, its low bits, and what its fields say.
std::string decode_header(MarkWord mark, const ThreadNames& names);

// "1st", "12th", "22nd"
std::string ordinal(int64_t number);

// What happened and why; empty for a routine entry or exit that changes no header. `holder` is the bias token of the
// thread that entered last, or 0 before the first entry.
std::string explain(const LockEvent& event, uint64_t holder, const ThreadNames& names);

std::string format_duration(int64_t nanos);

}  // namespace jmmvm::views
