// The VM itself opens only libjava. The class library loads every other library, and is asked for their symbols.
#include "runtime/jni/native_lookup.h"

#include <dlfcn.h>
#include <fmt/format.h>

#include <cstdio>
#include <cstdlib>

#include "runtime/classes/class_loader.h"
#include "runtime/frames/calls.h"
#include "runtime/jdk/release.h"
#include "runtime/jni/jni_calls.h"
#include "runtime/jni/native_names.h"
#include "runtime/values/exceptions.h"
#include "runtime/values/strings.h"
#include "runtime/vm_options.h"

namespace jmmvm::inline runtime {
namespace {

void* core_library = nullptr;

Result<void*> find_in_loader(JavaThread& thread, const Method& method, const std::string& symbol) {
    const Result<Object*> name = new_string(thread, symbol);
    if (!name) return kThrown;
    const Result<int64_t> address = jdk_release().find_native(thread, method, Rooted<>(thread, *name));
    if (!address) return kThrown;
    return reinterpret_cast<void*>(*address);
}

Result<void*> find_symbol(JavaThread& thread, const Method& method, const std::string& symbol) {
    void* function = method.holder->loader->is_boot() ? dlsym(core_library, symbol.c_str()) : nullptr;
    if (function != nullptr) return function;
    return find_in_loader(thread, method, symbol);
}

}  // namespace

void load_core_native_library(JavaThread& /*thread*/) {
    const std::string path = vm_options().java_home + "/lib/libjava.so";
    core_library = dlopen(path.c_str(), RTLD_LAZY);
    if (core_library == nullptr) {
        fmt::print(stderr, "jmmvm: cannot load the JDK's core library: {}\n", dlerror());
        std::_Exit(EXIT_FAILURE);
    }
}

Result<void*> find_jni_function(JavaThread& thread, const Method& method) {
    const Class& holder = *method.holder;
    Result<void*> function = find_symbol(thread, method, short_jni_name(holder.name, method.name()));
    if (!function || *function != nullptr) return function;
    function = find_symbol(thread, method, long_jni_name(holder.name, method.name(), method.descriptor()));
    if (!function || *function != nullptr) return function;
    return throw_new(thread, kUnsatisfiedLinkError, fmt::format("'{}'", method.source_signature()));
}

}  // namespace jmmvm::inline runtime
