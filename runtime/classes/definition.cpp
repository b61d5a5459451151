// Deriving a class from a class file (JVMS 5.3.5): parse it, load and check its supertypes, build it, publish it.
#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <memory>

#include "runtime/classes/access.h"
#include "runtime/classes/class_builder.h"
#include "runtime/classes/loader_constraints.h"
#include "runtime/classes/loading.h"
#include "runtime/classes/mirrors.h"
#include "runtime/classes/modules.h"
#include "runtime/classes/unloading.h"
#include "runtime/jdk/release.h"
#include "runtime/log.h"
#include "runtime/threads/mutex.h"
#include "runtime/values/exceptions.h"
#include "runtime/vm_options.h"
#include "vm/classfile/attributes.h"
#include "vm/classfile/class_parser.h"

namespace jmmvm::inline runtime {
namespace {

constexpr ExceptionType kClassCircularityError{"java/lang/ClassCircularityError"};
constexpr ExceptionType kSecurityException{"java/lang/SecurityException"};
constexpr ExceptionType kUnsupportedClassVersionError{"java/lang/UnsupportedClassVersionError"};

// Marks a class whose supertypes a thread is loading. Meeting it again means that it is its own supertype.
class Derivation {
public:
    Derivation(const JavaThread& thread, const ClassLoader& loader, std::string_view name)
        : key_{&thread, &loader, name} {
        const MutexGuard guard(mutex_);
        is_circular_ = std::ranges::find(in_progress_, key_) != in_progress_.end();
        if (!is_circular_) in_progress_.push_back(key_);
    }
    Derivation(const Derivation&) = delete;
    Derivation& operator=(const Derivation&) = delete;
    ~Derivation() {
        const MutexGuard guard(mutex_);
        if (!is_circular_) std::erase(in_progress_, key_);
    }

    bool is_circular() const { return is_circular_; }

private:
    struct Key {
        const JavaThread* thread;
        const ClassLoader* loader;
        std::string_view name;

        bool operator==(const Key&) const = default;
    };

    static inline Mutex mutex_;
    static inline std::vector<Key> in_progress_;

    Key key_;
    bool is_circular_;
};

AcceptedVersions accepted_versions() {
    using enum AcceptedVersions::Preview;
    return {jdk_release().newest_class_file_version(), is_preview_enabled() ? kOfNewest : kRefused};
}

Thrown throw_format_error(JavaThread& thread, const FormatError& error) {
    switch (error.kind) {
        case FormatError::Kind::kUnsupportedVersion:
            return throw_new(thread, kUnsupportedClassVersionError, error.message);
        case FormatError::Kind::kNotAClass: return throw_new(thread, kNoClassDefFoundError, error.message);
        default: return throw_new(thread, kClassFormatError, error.message);
    }
}

Result<> check_name(JavaThread& thread, const ClassLoader& loader, const ClassFile& file,
                    const ClassDefinition& definition) {
    if (definition.is_hidden) return {};
    if (!definition.expected_name.empty() && definition.expected_name != file.name) {
        return throw_new(thread, kNoClassDefFoundError,
                         fmt::format("{} (wrong name: {})", file.name, definition.expected_name));
    }
    if (file.name.starts_with("java/") && !loader.is_privileged()) {
        return throw_new(thread, kSecurityException,
                         "Prohibited package name: " + to_external_name(package_of(file.name)));
    }
    return {};
}

struct LoadedSupertypes {
    Class* super = nullptr;
    std::vector<Class*> interfaces;
};

Result<LoadedSupertypes> load_supertypes(JavaThread& thread, ClassLoader& loader, const ClassFile& file) {
    if (!check_native_stack(thread)) return kThrown;
    const Derivation derivation(thread, loader, file.name);
    if (derivation.is_circular()) return throw_new(thread, kClassCircularityError, file.name);
    LoadedSupertypes loaded;
    for (const std::string_view name : file.interface_names) {
        const Result<Class*> interface = load_class(thread, loader, name);
        if (!interface) return kThrown;
        loaded.interfaces.push_back(*interface);
    }
    if (file.super_name.empty()) return loaded;
    const Result<Class*> super = load_class(thread, loader, file.super_name);
    if (!super) return kThrown;
    loaded.super = *super;
    return loaded;
}

// What is wrong with the supertypes' kinds, if anything. Such a class cannot even be built.
std::string supertype_kind_fault(const ClassFile& file, const LoadedSupertypes& supertypes) {
    const auto fault = [&](std::string_view pattern, const Class& supertype) {
        return fmt::format(fmt::runtime(pattern), to_external_name(file.name), supertype.external_name());
    };
    for (const Class* interface : supertypes.interfaces) {
        if (!interface->is_interface()) {
            return fault("class {} can not implement {}, because it is not an interface", *interface);
        }
    }
    const Class* super = supertypes.super;
    if (super != nullptr && super->is_interface()) return fault("class {} has interface {} as super class", *super);
    if (super != nullptr && super->flags.is_final())
        return fault("class {} cannot inherit from final class {}", *super);
    return {};
}

bool permits(const Class& supertype, const Class& klass) {
    const auto permitted = permitted_subclass_indexes(*supertype.file);
    if (!permitted) return true;
    if (!is_in_same_module(supertype, klass)) return false;
    if (!klass.flags.is_public() && !klass.is_in_same_runtime_package(supertype)) return false;
    return std::ranges::any_of(*permitted,
                               [&](uint16_t index) { return supertype.pool().class_name(index) == klass.name; });
}

Result<> check_supertype(JavaThread& thread, const Class& klass, const Class& supertype) {
    if (!permits(supertype, klass)) {
        const char* relation = "inherit from sealed class";
        if (supertype.is_interface())
            relation = klass.is_interface() ? "extend sealed interface" : "implement sealed interface";
        return throw_new(
            thread, kIncompatibleClassChangeError,
            fmt::format("class {} cannot {} {}", klass.external_name(), relation, supertype.external_name()));
    }
    return check_supertype_access(thread, klass, supertype);
}

Result<> check_final_methods(JavaThread& thread, Class& klass) {
    for (uint32_t index = 0; index < klass.super->vtable_length; ++index) {
        const Method& inherited = *klass.super->vtable()[index];
        if (!inherited.flags.is_final() || klass.vtable()[index] == &inherited) continue;
        return throw_new(thread, kIncompatibleClassChangeError,
                         fmt::format("class {} overrides final method {}.{}{}", klass.external_name(),
                                     inherited.holder->external_name(), inherited.name(), inherited.descriptor()));
    }
    return {};
}

Result<> check_inheritance(JavaThread& thread, Class& klass) {
    if (!check_supertype(thread, klass, *klass.super)) return kThrown;
    for (const Class* interface : klass.interfaces) {
        if (!check_supertype(thread, klass, *interface)) return kThrown;
    }
    return check_final_methods(thread, klass);
}

// No class file can name a hidden class, since a name cannot contain the '/' that stands for this '+' outside.
std::string hidden_name(const ClassFile& file, const ClassDefinition& definition) {
    static std::atomic<uint64_t> next_suffix = 0x8'0000'1000;
    const std::string_view stem = definition.expected_name.empty() ? file.name : definition.expected_name;
    return fmt::format("{}+{:#018x}", stem, next_suffix.fetch_add(0x400));
}

Thrown throw_duplicate(JavaThread& thread, const ClassLoader& loader, const Class& existing) {
    return throw_new(thread, kLinkageError,
                     fmt::format("loader {} attempted duplicate {} definition for {}.", loader.description(),
                                 existing.is_interface() ? "interface" : "class", existing.external_name()));
}

Result<Class*> publish(JavaThread& thread, Class& klass, const ClassDefinition& definition) {
    if (!create_mirror(thread, klass, definition.protection_domain, definition.class_data)) return kThrown;
    if (definition.nest_host != nullptr) keep_loaded(&klass, definition.nest_host);
    if (!klass.is_hidden) {
        const Result<Class*> recorded = record_if_consistent(thread, *klass.loader, klass);
        if (!recorded) return kThrown;
        // Threads may race to load a boot class. The loser's copy is never used.
        if (*recorded != &klass && definition.is_from_boot_class_path) return recorded;
        if (*recorded != &klass) return throw_duplicate(thread, *klass.loader, **recorded);
    }
    if (vm_options().log_class_loading) {
        log_line(fmt::format("[class,load] {} source: {}", klass.external_name(), definition.source));
    }
    return &klass;
}

}  // namespace

Result<Class*> define_class(JavaThread& thread, ClassLoader& loader, std::vector<uint8_t> bytes,
                            const ClassDefinition& definition) {
    const bool is_trusted = loader.is_boot() || definition.is_generated;
    auto parsed = parse_class_file(std::move(bytes), definition.expected_name,
                                   is_trusted ? Trust::kTrusted : Trust::kUntrusted, accepted_versions());
    if (const auto* error = std::get_if<FormatError>(&parsed)) return throw_format_error(thread, *error);
    std::unique_ptr<ClassFile> file = std::move(std::get<std::unique_ptr<ClassFile>>(parsed));
    if (!check_name(thread, loader, *file, definition)) return kThrown;

    const Result<LoadedSupertypes> supertypes = load_supertypes(thread, loader, *file);
    if (!supertypes) return kThrown;
    if (const std::string fault = supertype_kind_fault(*file, *supertypes); !fault.empty()) {
        return throw_new(thread, kIncompatibleClassChangeError, fault);
    }
    ClassGroup* group = definition.owner != nullptr ? group_of(definition.owner) : group_of(&loader);
    const bool is_weak = definition.is_weak && vm_options().memory.unloads_classes;
    const bool can_be_unloaded = group != nullptr || is_weak;
    if (!make_room_for_class(thread, loader, can_be_unloaded ? file->bytes.size() : 0)) return kThrown;
    if (is_weak) group = &new_class_group();
    const GroupPin pin(group);
    const std::string name = definition.is_hidden ? hidden_name(*file, definition) : std::string(file->name);
    Class& klass = build_class(std::move(file), name, loader, group, {supertypes->super, supertypes->interfaces});
    klass.is_hidden = definition.is_hidden;
    klass.is_trusted = is_trusted;
    klass.resolved[klass.file->this_class_index] = reinterpret_cast<uintptr_t>(&klass);
    if (klass.is_hidden) klass.nest_host = definition.nest_host != nullptr ? definition.nest_host : &klass;
    if (!is_trusted && !check_inheritance(thread, klass)) return kThrown;
    return publish(thread, klass, definition);
}

}  // namespace jmmvm::inline runtime
