// Finding and defining classes on behalf of Java code: Class.forName, ClassLoader and Unsafe.defineClass.
#include <algorithm>

#include "runtime/classes/access.h"
#include "runtime/classes/initialization.h"
#include "runtime/classes/linking.h"
#include "runtime/classes/loading.h"
#include "runtime/jdk/members.h"
#include "runtime/natives/builtins.h"
#include "runtime/values/exceptions.h"
#include "runtime/values/strings.h"
#include "vm/classfile/limits.h"

namespace jmmvm::inline runtime {
namespace {

constexpr size_t kMaxNameLength = UINT16_MAX;  // JVMS 4.4.7

// From java.lang.invoke.MethodHandleNatives.Constants.
constexpr int32_t kNestmateFlag = 1;
constexpr int32_t kHiddenFlag = 2;
constexpr int32_t kStrongFlag = 4;

// JVMS 4.2.1
bool is_plain_class_name(std::string_view name) {
    return !name.empty() && name.front() != '/' && name.back() != '/' && name.find("//") == std::string_view::npos &&
           name.find_first_of(".;[") == std::string_view::npos;
}

bool is_class_name(std::string_view name) {
    const size_t dimensions = name.find_first_not_of('[');
    if (name.size() > kMaxNameLength || dimensions > kMaxArrayDimensions) return false;
    if (dimensions == 0) return is_plain_class_name(name);
    const std::string_view element = name.substr(dimensions);
    if (element.size() == 1) return element.find_first_of("ZBCSIJFD") == 0;
    return element.front() == 'L' && element.back() == ';' &&
           is_plain_class_name(element.substr(1, element.size() - 2));
}

std::string internal_name_of(const Object* name) {
    return name == nullptr ? "" : to_internal_name(to_modified_utf8(name));
}

Result<Object*> for_name(JavaThread& thread, const Object* name_string, bool initialize, Object* loader) {
    if (name_string == nullptr) return throw_null_pointer(thread);
    const std::string given = to_modified_utf8(name_string);
    if (given.find('/') != std::string::npos) return throw_new(thread, kClassNotFoundException, given);
    const std::string name = to_internal_name(given);
    if (!is_class_name(name)) return throw_new(thread, kClassNotFoundException, name);

    const Result<Class*> klass = try_load_class(thread, ClassLoader::of(loader), name);
    if (!klass) return kThrown;
    if (*klass == nullptr) return throw_new(thread, kClassNotFoundException, name);
    if (initialize && !klass->is_array() && !initialize_class(thread, **klass)) return kThrown;
    return klass->mirror;
}

Result<Object*> find_bootstrap_class(JavaThread& thread, const Object* name_string) {
    const std::string name = internal_name_of(name_string);
    if (!is_class_name(name)) return nullptr;
    const Result<Class*> klass = try_load_class(thread, ClassLoader::boot(), name);
    if (!klass) return kThrown;
    return *klass == nullptr ? nullptr : klass->mirror;
}

Object* find_loaded_class(Object* self, const Object* name) {
    const Class* klass = ClassLoader::of(self).find(internal_name_of(name));
    return klass == nullptr ? nullptr : klass->mirror;
}

Result<std::vector<uint8_t>> copy_of_range(JavaThread& thread, Handle<Array> bytes, int32_t offset, int32_t length) {
    if (bytes.is_null()) return throw_null_pointer(thread);
    if (offset < 0 || length < 0 || length > bytes->length() - offset) {
        return throw_new(thread, kArrayIndexOutOfBoundsException,
                         "Array region " + std::to_string(offset) + ".." + std::to_string(int64_t{offset} + length) +
                             " out of bounds for length " + std::to_string(bytes->length()));
    }
    const auto first = bytes->elements<uint8_t>().begin() + offset;
    return std::vector<uint8_t>(first, first + length);
}

Result<Object*> define_ordinary(JavaThread& thread, Handle<> loader, Handle<> name, std::vector<uint8_t> bytes,
                                Handle<> protection_domain, Handle<> source) {
    const std::string expected_name = internal_name_of(name.get());
    const std::string source_text = source.is_null() ? "__JVM_DefineClass__" : to_utf8(source.get());
    ClassDefinition definition;
    definition.expected_name = expected_name;
    definition.protection_domain = protection_domain;
    definition.source = source_text;
    const Result<Class*> klass = define_class(thread, ClassLoader::of(loader.get()), std::move(bytes), definition);
    if (!klass) return kThrown;
    return klass->mirror;
}

Result<Object*> define_from_array(JavaThread& thread, Handle<> loader, Handle<> name, Handle<Array> array,
                                  int32_t offset, int32_t length, Handle<> protection_domain, Handle<> source) {
    Result<std::vector<uint8_t>> bytes = copy_of_range(thread, array, offset, length);
    if (!bytes) return kThrown;
    return define_ordinary(thread, loader, name, std::move(*bytes), protection_domain, source);
}

Result<Object*> define_from_direct_buffer(JavaThread& thread, Handle<> loader, Handle<> name, Handle<> buffer,
                                          int32_t offset, int32_t length, Handle<> protection_domain, Handle<> source) {
    const uint8_t* first = reinterpret_cast<const uint8_t*>(jdk::kBufferAddress.get(buffer.get())) + offset;
    return define_ordinary(thread, loader, name, {first, first + length}, protection_domain, source);
}

Result<Object*> define_through_unsafe(JavaThread& thread, Handle<> /*unsafe*/, Handle<> name, Handle<Array> array,
                                      int32_t offset, int32_t length, Handle<> loader, Handle<> protection_domain) {
    return define_from_array(thread, loader, name, array, offset, length, protection_domain, {});
}

// Lookup.defineClass and Lookup.defineHiddenClass, and so every lambda and method handle class of the JDK's making.
Result<Object*> define_through_lookup(JavaThread& thread, Handle<> loader, Handle<> lookup_mirror, Handle<> name,
                                      Handle<Array> array, int32_t offset, int32_t length, Handle<> protection_domain,
                                      bool initialize, int32_t flags, Handle<> class_data) {
    Result<std::vector<uint8_t>> bytes = copy_of_range(thread, array, offset, length);
    if (!bytes) return kThrown;
    Class& lookup = class_of_mirror(lookup_mirror.get());
    const std::string expected_name = internal_name_of(name.get());
    const std::string source = lookup.external_name();
    ClassDefinition definition;
    definition.expected_name = expected_name;
    definition.protection_domain = protection_domain;
    definition.source = source;
    definition.is_hidden = (flags & kHiddenFlag) != 0;
    definition.is_weak = definition.is_hidden && (flags & kStrongFlag) == 0;
    definition.class_data = class_data;
    if ((flags & kNestmateFlag) != 0) {
        const Result<Class*> host = nest_host_of(thread, lookup);
        if (!host) return kThrown;
        definition.nest_host = *host;
    }
    const Result<Class*> klass = define_class(thread, ClassLoader::of(loader.get()), std::move(*bytes), definition);
    if (!klass) return kThrown;
    const Rooted<> mirror(thread, klass->mirror);
    if (!(initialize ? initialize_class(thread, **klass) : link_class(thread, **klass))) return kThrown;
    return mirror.get();
}

const Builtins kClassNatives{"java/lang/Class", {builtin<for_name>("forName0")}};

const Builtins kLoaderNatives{"java/lang/ClassLoader",
                              {
                                  builtin<nothing_to_do>("registerNatives"),
                                  builtin<find_bootstrap_class>("findBootstrapClass"),
                                  builtin<find_loaded_class>("findLoadedClass0"),
                                  builtin<define_through_lookup>("defineClass0"),
                                  builtin<define_from_array>("defineClass1"),
                                  builtin<define_from_direct_buffer>("defineClass2"),
                              }};

const Builtins kUnsafeNatives{"jdk/internal/misc/Unsafe", {builtin<define_through_unsafe>("defineClass0")}};

}  // namespace
}  // namespace jmmvm::inline runtime
