// Asks the system class loader for each class that a name may mean.
#include "cli/program/named_class.h"

#include <fmt/format.h>

#include <vector>

#include "runtime/classes/loading.h"
#include "runtime/frames/calls.h"
#include "runtime/jdk/members.h"
#include "runtime/values/exceptions.h"
#include "vm/support/errors.h"
#include "vm/support/unicode.h"

namespace jmmvm::cli {
namespace {

// What source code may mean by the name: "Outer.Inner" is Outer$Inner, and "String" is in a usual package.
std::vector<std::string> internal_names_for(const std::string& name) {
    std::string internal = to_internal_name(encode_modified_utf8(decode_utf8(name)));
    std::vector<std::string> names{internal};
    for (size_t slash = internal.rfind('/'); slash != std::string::npos; slash = internal.rfind('/')) {
        internal[slash] = '$';
        names.push_back(internal);
    }
    for (const char* package :
         {"lang/", "util/", "util/concurrent/", "util/concurrent/atomic/", "util/concurrent/locks/"}) {
        names.push_back(fmt::format("java/{}{}", package, internal));
    }
    return names;
}

// Null if there is no such class.
Result<Class*> find_class(JavaThread& thread, const std::string& name) {
    const Result<Object*> loader_object = call<Object*>(thread, jdk::kGetSystemClassLoader);
    if (!loader_object) return kThrown;
    ClassLoader& loader = ClassLoader::of(*loader_object);
    for (const std::string& candidate : internal_names_for(name)) {
        const Result<Class*> klass = try_load_class(thread, loader, candidate);
        if (klass && *klass != nullptr) return klass;
        if (!klass && !is_pending(thread, kClassNotFoundException)) return kThrown;
        take_pending_exception(thread);
    }
    return nullptr;
}

}  // namespace

Class* load_named_class(JavaThread& thread, const std::string& name) {
    const Result<Class*> klass = find_class(thread, name);
    if (!klass) {
        report_unusable_class(thread, name);
        return nullptr;
    }
    if (*klass == nullptr)
        print_notice(fmt::format("class {} was not found in the JDK or on the class path (-cp)", name));
    return *klass;
}

void report_unusable_class(JavaThread& thread, const std::string& name) {
    print_notice(
        fmt::format("class {} cannot be loaded: {}", name, describe_exception(take_pending_exception(thread))));
}

}  // namespace jmmvm::cli
