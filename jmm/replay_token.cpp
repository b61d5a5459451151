#include "jmm/replay_token.h"

#include <algorithm>

#include "jmm/explore/workers/wire.h"
#include "runtime/jdk/release.h"

namespace jmmvm::jmm {
namespace {

// Crockford's base 32: a double click selects all of it, and no shell minds it.
constexpr std::string_view kDigits = "0123456789abcdefghjkmnpqrstvwxyz";
constexpr int kBitsPerDigit = 5;

// The first number packs the options and the kind of schedule.
constexpr uint32_t kModelMask = 3;
constexpr uint32_t kReadsAny = 4;
constexpr uint32_t kTearsLongs = 8;
constexpr int kScheduleShift = 4;  // 0 for a seeded one; otherwise the Strategy plus 1.
constexpr uint32_t kScheduleMask = 15;
constexpr int kJdkShift = 8;  // How many releases the JDK is after the first.
constexpr int kFirstJdk = 17;

std::string prefix_of(Rules rules) { return "r" + std::to_string(static_cast<int>(rules)); }

char check_byte(std::string_view bytes) {
    uint8_t sum = 0;
    for (const char byte : bytes) sum = static_cast<uint8_t>(sum * 31 + byte + 1);
    return static_cast<char>(sum);
}

template <typename Wire, typename SomeReplay>
void transfer(Wire& wire, SomeReplay& replay) {
    auto& plan = *replay.plan;
    const bool is_version1 = replay.options.has_version1_rules();
    if (!is_version1) {
        auto& search = replay.options.search;
        wire.flags(plan.is_justifying, search.is_spurious, plan.bias.starts_all_first, plan.bias.prefers_newest);
        wire.number(search.library);
        wire.number(search.timeouts);
        if (plan.is_justifying) transfer_committed_reads(wire, plan.committed_reads);
    }
    wire.list(plan.racy, [&](auto& location) { wire.number(location); });
    if (is_systematic(plan.strategy)) {
        wire.list(plan.branches, [&](auto& branch) {
            wire.number(branch.decision);
            wire.number(branch.choice);
        });
    } else if (plan.strategy == Strategy::kGuided) {
        transfer_switches(wire, plan.switches);
    } else {
        wire.number(plan.seed);
        wire.number(plan.expected_steps);
    }
}

// Regroups a stream of bits. What is left over is padded if `pads`, and dropped if not.
std::string regroup(std::string_view groups, int from_bits, int to_bits, bool pads) {
    std::string regrouped;
    uint32_t held = 0;
    int count = 0;
    const auto low_bits = [&](uint32_t bits) { return static_cast<char>(bits & ((1U << to_bits) - 1)); };
    for (const char group : groups) {
        held = held << from_bits | static_cast<uint8_t>(group);
        for (count += from_bits; count >= to_bits; count -= to_bits) regrouped += low_bits(held >> (count - to_bits));
    }
    if (pads && count > 0) regrouped += low_bits(held << (to_bits - count));
    return regrouped;
}

}  // namespace

std::string to_token(const Replay& replay) {
    const ModelOptions& options = replay.options;
    const uint32_t schedule = replay.plan ? static_cast<uint32_t>(replay.plan->strategy) + 1 : 0;
    WireWriter wire;
    wire.number(static_cast<uint32_t>(options.model) | (options.reads == Reads::kAny ? kReadsAny : 0) |
                (options.tear_longs ? kTearsLongs : 0) | schedule << kScheduleShift |
                static_cast<uint32_t>(replay.jdk_version - kFirstJdk) << kJdkShift);
    wire.number(replay.fingerprint);
    if (replay.plan) {
        transfer(wire, replay);
    } else {
        wire.number(replay.seed);
    }
    std::string token = prefix_of(options.rules);
    for (const char digit : regroup(wire.bytes() + check_byte(wire.bytes()), 8, kBitsPerDigit, true))
        token += kDigits[digit];
    return token;
}

std::optional<Replay> from_token(std::string_view token) {
    const Rules rules = token.starts_with(prefix_of(Rules::kVersion1)) ? Rules::kVersion1 : Rules::kVersion2;
    const std::string prefix = prefix_of(rules);
    if (!token.starts_with(prefix) || token.find_first_not_of(kDigits) != std::string_view::npos) return std::nullopt;
    std::string digits;
    for (const char digit : token.substr(prefix.size())) digits += static_cast<char>(kDigits.find(digit));
    std::string bytes = regroup(digits, kBitsPerDigit, 8, false);
    if (bytes.empty() || bytes.back() != check_byte(std::string_view(bytes).substr(0, bytes.size() - 1)))
        return std::nullopt;
    bytes.pop_back();

    WireReader wire(bytes);
    uint32_t packed = 0;
    wire.number(packed);
    Replay replay;
    replay.options = {.model = static_cast<Model>(packed & kModelMask),
                      .reads = (packed & kReadsAny) != 0 ? Reads::kAny : Reads::kStale,
                      .tear_longs = (packed & kTearsLongs) != 0,
                      .rules = rules};
    wire.number(replay.fingerprint);
    replay.jdk_version = kFirstJdk + static_cast<int>(packed >> kJdkShift);
    if (std::ranges::count(kSupportedJdks, replay.jdk_version) == 0) return std::nullopt;
    if (rules == Rules::kVersion1 && replay.jdk_version != kFirstJdk) return std::nullopt;
    const uint32_t schedule = (packed >> kScheduleShift) & kScheduleMask;
    const Strategy last = rules == Rules::kVersion1 ? Strategy::kPct : Strategy::kGuided;
    if (schedule > static_cast<uint32_t>(last) + 1) return std::nullopt;
    if (schedule == 0) {
        wire.number(replay.seed);
    } else {
        replay.plan.emplace().strategy = static_cast<Strategy>(schedule - 1);
        transfer(wire, replay);
        replay.options.reads_future = replay.plan->is_justifying;
    }
    const SearchRules& search = replay.options.search;
    return wire.is_whole() && search.library <= Library::kExact && search.timeouts <= Timeouts::kLast
               ? std::optional(replay)
               : std::nullopt;
}

}  // namespace jmmvm::jmm
