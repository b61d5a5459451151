// Matches class names against the patterns of --trace-filter, once for each class.
#include "runtime/events/class_filter.h"

#include <fnmatch.h>

#include <algorithm>

#include "vm/objects/class.h"

namespace jmmvm::inline runtime {
namespace {

std::string source_name(const Class& klass) {
    return klass.is_array() ? to_source_type(klass.descriptor()) : klass.external_name();
}

// In an array's name, brackets stand for themselves.
std::string escape_brackets(std::string_view pattern) {
    std::string escaped;
    for (const char c : pattern) {
        if (c == '[') escaped += '\\';
        escaped += c;
    }
    return escaped;
}

}  // namespace

std::string type_name_of(const Object* object) {
    const Class& klass = object->klass();
    return klass.kind == ClassKind::kMirror ? source_name(class_of_mirror(object)) + ".class" : source_name(klass);
}

bool matches_class_name(std::string_view pattern, std::string_view name) {
    std::string glob = escape_brackets(pattern);
    std::string dotted(name);
    for (std::string* text : {&glob, &dotted}) {
        std::ranges::replace_if(*text, [](char c) { return c == '$' || c == '/'; }, '.');
    }
    return fnmatch(glob.c_str(), dotted.c_str(), 0) == 0 || fnmatch(("*." + glob).c_str(), dotted.c_str(), 0) == 0;
}

ClassFilter::ClassFilter(std::span<const std::string> patterns) {
    for (const std::string& pattern : patterns) {
        if (pattern.starts_with('+')) {
            added_.push_back(pattern.substr(1));
        } else if (pattern.starts_with('-')) {
            removed_.push_back(pattern.substr(1));
        } else {
            only_.push_back(pattern);
        }
    }
}

ClassFilter::Verdict ClassFilter::verdict_on(const Object* object) {
    const bool is_mirror = object->klass().kind == ClassKind::kMirror;
    const Class* klass = is_mirror ? &class_of_mirror(object) : &object->klass();
    const auto [entry, is_new] = (is_mirror ? mirror_verdicts_ : instance_verdicts_).try_emplace(klass);
    if (is_new) {
        std::vector<std::string> names{source_name(*klass)};
        if (is_mirror) names.insert(names.end(), {type_name_of(object), source_name(object->klass())});
        entry->second = decide(names);
    }
    return entry->second;
}

ClassFilter::Verdict ClassFilter::decide(std::span<const std::string> names) const {
    const auto is_among = [&](const std::vector<std::string>& patterns) {
        return std::ranges::any_of(patterns, [&](const std::string& pattern) {
            return std::ranges::any_of(names,
                                       [&](const std::string& name) { return matches_class_name(pattern, name); });
        });
    };
    if (is_among(removed_)) return Verdict::kHide;
    if (is_among(only_) || is_among(added_)) return Verdict::kShow;
    return only_.empty() ? Verdict::kShowIfUsedByProgram : Verdict::kHide;
}

}  // namespace jmmvm::inline runtime
