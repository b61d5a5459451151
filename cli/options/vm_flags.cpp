// Parses, checks and reports -XX flags by their table.
#include "cli/options/vm_flags.h"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "cli/options/option.h"
#include "cli/options/vm_flag_table.h"
#include "vm/support/errors.h"
#include "vm/support/text.h"

namespace jmmvm::cli {
namespace {

using FlagValue = std::variant<bool, int64_t>;

struct TypedFlag {
    std::string_view name;
    std::optional<bool> sign;
    std::optional<std::string_view> value;

    bool as_switch() const {
        if (!sign || value) throw UsageError(fmt::format("expected -XX:+{0} or -XX:-{0}", name));
        return *sign;
    }

    std::string_view as_setting() const {
        if (sign || !value) throw UsageError(fmt::format("expected -XX:{}=VALUE", name));
        return *value;
    }
};

TypedFlag split_flag(std::string_view text) {
    TypedFlag flag;
    if (text.starts_with('+') || text.starts_with('-')) {
        flag.sign = text[0] == '+';
        text.remove_prefix(1);
    }
    const size_t equals = text.find('=');
    flag.name = text.substr(0, equals);
    if (equals != std::string_view::npos) flag.value = text.substr(equals + 1);
    return flag;
}

const FlagDefinition* find_definition(std::string_view name) {
    const auto found = std::ranges::find(flag_definitions(), name, &FlagDefinition::name);
    return found == flag_definitions().end() ? nullptr : &*found;
}

// VmOptions::flags holds the flags that were typed, until finish_vm_flags adds the others.
VmFlag& reported_flag(Settings& settings, std::string_view name) {
    std::vector<VmFlag>& flags = settings.vm.flags;
    const auto found = std::ranges::find(flags, name, &VmFlag::name);
    return found != flags.end() ? *found : flags.emplace_back(VmFlag{std::string(name), false, false});
}

void set_number(Settings& settings, const NumberFlag& flag, int64_t value) {
    if (value < flag.min || value > flag.max) {
        throw UsageError(fmt::format("{} is outside the allowed range [{} ... {}]", value, flag.min, flag.max));
    }
    if (value % flag.step != 0) throw UsageError(fmt::format("{} must be a multiple of {}", value, flag.step));
    flag.set(settings, value);
}

void apply_defined(Settings& settings, const FlagDefinition& definition, const TypedFlag& typed) {
    if (const auto* text = std::get_if<TextFlag>(&definition.kind)) {
        text->apply(settings, typed.as_setting());
        return;
    }
    if (const auto* on_off = std::get_if<SwitchFlag>(&definition.kind)) {
        on_off->field(settings) = typed.as_switch();
    } else if (const auto* number = std::get_if<NumberFlag>(&definition.kind)) {
        set_number(settings, *number, parse_scaled_number(typed.as_setting()));
    } else {
        const FlagValue& fixed = std::get<FixedFlag>(definition.kind).value;
        const FlagValue wanted = std::holds_alternative<bool>(fixed) ? FlagValue(typed.as_switch())
                                                                     : parse_scaled_number(typed.as_setting());
        if (wanted != fixed) throw UsageError(fmt::format("not supported: {}", definition.help));
    }
    reported_flag(settings, definition.name).set_on_command_line = true;
}

std::optional<FlagValue> current_value(Settings& settings, const FlagDefinition& definition) {
    if (const auto* on_off = std::get_if<SwitchFlag>(&definition.kind)) return on_off->field(settings);
    if (const auto* number = std::get_if<NumberFlag>(&definition.kind)) return number->get(settings);
    if (const auto* fixed = std::get_if<FixedFlag>(&definition.kind)) return fixed->value;
    return std::nullopt;
}

FlagUsage usage_of(const FlagDefinition& definition) {
    const std::string name(definition.name);
    if (const auto* fixed = std::get_if<FixedFlag>(&definition.kind))
        return {flag_as_argument({name, fixed->value}), ""};
    if (const auto* text = std::get_if<TextFlag>(&definition.kind)) {
        return {fmt::format("-XX:{}={}", name, text->value_name), definition.help};
    }
    Settings defaults;
    if (const auto* on_off = std::get_if<SwitchFlag>(&definition.kind)) {
        return {flag_as_argument({name, !on_off->field(defaults)}), definition.help};
    }
    return {flag_as_argument({name, std::get<NumberFlag>(definition.kind).get(defaults)}), definition.help};
}

[[noreturn]] void refuse_unknown(const TypedFlag& typed) {
    std::vector<std::string> names;
    for (const FlagDefinition& definition : flag_definitions()) names.emplace_back(definition.name);
    const FlagDefinition& nearest = *find_definition(nearest_names(typed.name, names, 1)[0]);
    const bool keep_sign = typed.sign && std::holds_alternative<SwitchFlag>(nearest.kind);
    const std::string suggestion =
        keep_sign ? flag_as_argument({std::string(nearest.name), *typed.sign}) : usage_of(nearest).syntax;
    throw UsageError(fmt::format("jmmvm has no such flag; the nearest is {}", suggestion));
}

void check_limits(const VmOptions& options) {
    const LockOptions& locks = options.locks;
    if (locks.bulk_rebias_threshold > locks.bulk_revoke_threshold) {
        throw UsageError(
            fmt::format("BiasedLockingBulkRebiasThreshold ({}) must be at most BiasedLockingBulkRevokeThreshold ({})",
                        locks.bulk_rebias_threshold, locks.bulk_revoke_threshold));
    }
    if (uint64_t{locks.bulk_revoke_threshold} * 10 > locks.decay_time_ms) {
        throw UsageError(
            fmt::format("BiasedLockingBulkRevokeThreshold ({}) must be at most a tenth of BiasedLockingDecayTime ({})",
                        locks.bulk_revoke_threshold, locks.decay_time_ms));
    }
    const MemoryOptions& memory = options.memory;
    if (memory.max_heap_size != 0 && memory.initial_heap_size > memory.max_heap_size) {
        throw UsageError("the initial heap (-Xms) is larger than the largest heap (-Xmx)");
    }
}

}  // namespace

void apply_vm_flag(Settings& settings, std::string_view text) {
    const TypedFlag typed = split_flag(text);
    if (const FlagDefinition* definition = find_definition(typed.name)) {
        apply_defined(settings, *definition, typed);
    } else if (is_harmless_switch(typed.name)) {
        typed.as_switch();
    } else if (is_harmless_setting(typed.name)) {
        typed.as_setting();
    } else if (!settings.ignore_unknown_flags) {
        const std::string_view reason = why_flag_is_refused(typed.name);
        if (!reason.empty()) throw UsageError(fmt::format("not supported: {}", reason));
        refuse_unknown(typed);
    }
}

void set_vm_flag(Settings& settings, std::string_view name, int64_t value) {
    set_number(settings, std::get<NumberFlag>(find_definition(name)->kind), value);
    reported_flag(settings, name).set_on_command_line = true;
}

void finish_vm_flags(Settings& settings) {
    check_limits(settings.vm);
    for (const FlagDefinition& definition : flag_definitions()) {
        if (const auto value = current_value(settings, definition))
            reported_flag(settings, definition.name).value = *value;
    }
}

std::vector<FlagUsage> vm_flag_usages() {
    std::vector<FlagUsage> usages;
    for (const FlagDefinition& definition : flag_definitions()) {
        if (!std::holds_alternative<FixedFlag>(definition.kind)) usages.push_back(usage_of(definition));
    }
    return usages;
}

std::string flag_as_argument(const VmFlag& flag) {
    if (const bool* on = std::get_if<bool>(&flag.value)) return fmt::format("-XX:{}{}", *on ? '+' : '-', flag.name);
    return fmt::format("-XX:{}={}", flag.name, std::get<int64_t>(flag.value));
}

}  // namespace jmmvm::cli
