// Follows each value through a run, and then hands out the holders.
//
// Locals are always written, so handlers and the collector find them. A result on the operand stack may be dropped if
// nothing can look at its slot before its last use. Throwing does not count, since that empties the operand stack.
#include "jit/template/stream/run.h"

#include <algorithm>
#include <optional>

namespace jmmvm::jit {
namespace {

// What an instruction means for the values around it. Each includes the ones before.
enum class Hazard : uint8_t {
    kNone,
    kMayLeave,    // Control may go on in another template, which expects the operand stack in its slots.
    kCallsCpp,    // Holders are lost.
    kMayCollect,  // Its own operands must be in their slots too.
};

Hazard hazard_of(const Shape& shape) {
    using enum Operation;
    switch (shape.operation) {
        case kMove:
        case kWideConstant:
        case kLoadConstant:
        case kGetField:
        case kPutField:
        case kGetStatic:
        case kPutStatic:
        case kArrayLoad:
        case kArrayStore:
        case kArrayLength:
        case kCheckCast:
        case kInstanceOf: return Hazard::kNone;
        case kArithmetic:
            return shape.opcode == Opcode::frem || shape.opcode == Opcode::drem ? Hazard::kCallsCpp : Hazard::kNone;
        case kBranch:
        case kGoto:
        case kTableSwitch:
        case kLookupSwitch:
        case kReturn:
        case kThrow: return Hazard::kMayLeave;
        case kInvoke: return shape.is(Variant::kLeafNative) ? Hazard::kCallsCpp : Hazard::kMayLeave;
        default: return Hazard::kMayCollect;
    }
}

// What one slot holds from one write to the next, as far as the run sees it.
struct Value {
    struct Use {
        uint32_t step;
        uint32_t operand;
    };

    Word slot;
    std::optional<uint32_t> producer;  // None if it was in the slot before the run.
    std::vector<Use> uses{};           // Those that cannot take it from the result register.
    bool is_current = true;            // Later steps that name the slot mean this value.
    bool is_consumed = false;
    bool is_needed_in_slot = false;
};

class Planner {
public:
    explicit Planner(Stream& stream) : stream_(stream) {}

    Run plan(std::span<const Site> sites) {
        for (const Site& site : sites) {
            run_.push_back({.shape = site.shape, .repeats_run = stream_.jumps_to(site, sites.front())});
            follow_values(site);
        }
        // A result gains most from a holder, and needs it for the shortest time.
        for (const Value& value : values_) {
            if (value.producer) place_result(value, run_[*value.producer], moment_of_writing(*value.producer));
        }
        for (const Value& value : values_) {
            if (!value.producer && value.uses.size() > 1) place_loaded(value);
        }
        return std::move(run_);
    }

private:
    // Each step has two moments: it reads its operands, and then it writes its result.
    using Moments = uint64_t;
    static_assert(2 * kMaxRunLength < 8 * sizeof(Moments));
    static uint32_t moment_of_reading(uint32_t step) { return 2 * step; }
    static uint32_t moment_of_writing(uint32_t step) { return 2 * step + 1; }

    uint32_t last_step() const { return static_cast<uint32_t>(run_.size() - 1); }

    Value* find_current(Word slot) {
        const auto found =
            std::ranges::find_if(values_, [&](const Value& value) { return value.is_current && value.slot == slot; });
        return found == values_.end() ? nullptr : &*found;
    }

    void follow_values(const Site& site) {
        const Shape& shape = site.shape;
        const Hazard hazard = hazard_of(shape);
        for (uint32_t operand = 0; operand < shape.operand_count; ++operand) {
            if (!shape.is_immediate(operand)) follow_operand(site, operand);
        }
        for (Value& value : values_) {
            if (!value.is_current) continue;
            if (hazard >= (value.is_consumed ? Hazard::kMayCollect : Hazard::kMayLeave)) value.is_needed_in_slot = true;
            if (hazard >= Hazard::kCallsCpp || value.is_consumed) value.is_current = false;
        }
        if (!shape.has_result()) return;
        const Word slot = stream_.instruction(site)[shape.result_position()];
        if (Value* overwritten = find_current(slot)) overwritten->is_current = false;
        values_.push_back({slot, last_step()});
    }

    void follow_operand(const Site& site, uint32_t operand) {
        const Word slot = stream_.instruction(site)[Shape::operand_position(operand)];
        if (slot == slot_offset(0) && stream_.keeps_receiver) {
            run_.back().receivers |= 1U << operand;
            return;
        }
        Value* value = find_current(slot);
        if (value == nullptr) value = &values_.emplace_back(Value{slot, std::nullopt});
        if (site.is_last_use(operand)) value->is_consumed = true;
        // A shortcut that gives up has destroyed the result register, and reads its operands again.
        if (!site.shape.is_cached(operand) || (site.shape.has_shortcut() && value->producer)) {
            value->uses.push_back({last_step(), operand});
        }
    }

    void place_result(const Value& value, Step& producer, uint32_t start) {
        if (!value.uses.empty()) producer.result_holder = hold(value, start);
        const bool avoids_slot = value.uses.empty() || producer.result_holder != Step::kNoHolder;
        producer.drops_result = avoids_slot && value.is_consumed && !value.is_needed_in_slot;
    }

    void place_loaded(const Value& value) {
        const Value::Use first = value.uses.front();
        if (hold(value, moment_of_reading(first.step)) != Step::kNoHolder) {
            run_[first.step].first_uses |= 1U << first.operand;
        }
    }

    // Gives the value a holder from `start` to its last use, if one is free for that long.
    uint8_t hold(const Value& value, uint32_t start) {
        const Moments wanted = (Moments{2} << moment_of_reading(value.uses.back().step)) - (Moments{1} << start);
        for (uint8_t holder = 1; holder <= Step::kHolders; ++holder) {
            if ((busy_[holder] & wanted) != 0) continue;
            busy_[holder] |= wanted;
            for (const Value::Use use : value.uses) run_[use.step].holders[use.operand] = holder;
            return holder;
        }
        return Step::kNoHolder;
    }

    Stream& stream_;
    Run run_;
    std::vector<Value> values_;
    std::array<Moments, Step::kHolders + 1> busy_{};
};

}  // namespace

Run plan_run(Stream& stream, std::span<const Site> sites) { return Planner(stream).plan(sites); }

}  // namespace jmmvm::jit
