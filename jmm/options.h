// What a modelled execution simulates. docs/memory-model.md defines each model.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace jmmvm::jmm {

// From the strongest to the weakest: each allows all that the one before it does.
enum class Model : uint8_t { kSc, kTso, kWeak, kJmm };

inline constexpr std::array kAllModels = {Model::kSc, Model::kTso, Model::kWeak, Model::kJmm};

constexpr std::string_view name_of(Model model) {
    constexpr std::array<std::string_view, kAllModels.size()> kNames = {"sc", "tso", "weak", "jmm"};
    return kNames[static_cast<size_t>(model)];
}

// Which write a read sees under Model::kJmm, where several are legal.
enum class Reads : uint8_t {
    kStale,  // The thread's working copy, until happens-before forces a newer one.
    kAny,    // Whichever the schedule chooses.
};

// Which accesses are modelled, and which of them are scheduling points. A replay token names its decisions by position,
// so it can only be followed under the rules that it was made under.
enum class Rules : uint8_t {
    kVersion1 = 1,  // Only for replaying tokens that start with "r1". What they make an execution do must never change.
    kVersion2,
};

// How a search steps through java.util.concurrent. See jmm/library/trusted_classes.h.
enum class Library : uint8_t { kTrusted, kExact };

// When a search lets a timeout expire while other threads could still run.
enum class Timeouts : uint8_t {
    kShort,  // If it is short, or another thread has slept past it.
    kAll,
    kLast,  // Never.
};

// What a search and its replays go by.
struct SearchRules {
    Library library = Library::kTrusted;
    Timeouts timeouts = Timeouts::kShort;
    bool is_spurious = false;  // Waits may end, and weak CASes fail, for no reason.
};

struct ModelOptions {
    Model model = Model::kSc;
    Reads reads = Reads::kStale;
    bool reads_future = false;  // A search goes on to the reads of later writes. See jmm/causality/.
    bool tear_longs = false;    // JLS 17.7
    bool report_races = false;  // It changes what is recorded, never what happens.
    double time_limit = 0;      // In real seconds, for one run; 0 for none. No token keeps it.
    Rules rules = Rules::kVersion2;
    SearchRules search{};

    bool has_version1_rules() const { return rules == Rules::kVersion1; }
    bool has_store_buffers() const { return model == Model::kTso || model == Model::kWeak; }
};

}  // namespace jmmvm::jmm
