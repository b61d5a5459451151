// Making the linker methods, and finding where a call of one leads.
#include "runtime/invoke/linkers.h"

#include <algorithm>
#include <array>
#include <map>
#include <string>
#include <utility>

#include "runtime/classes/dispatch.h"
#include "runtime/invoke/call_sites.h"
#include "runtime/invoke/member_name.h"
#include "runtime/invoke/synthetic_method.h"
#include "runtime/threads/mutex.h"
#include "runtime/values/exceptions.h"
#include "vm/objects/metadata.h"

namespace jmmvm::inline runtime {
namespace {

const KnownField<Object*> kHandleForm{"java/lang/invoke/MethodHandle", "form"};
const KnownField<Object*> kFormEntry{"java/lang/invoke/LambdaForm", "vmentry"};

// Indexed by LinkerKind.
constexpr std::array<std::string_view, 5> kLinkerNames{"invokeBasic", "linkToStatic", "linkToSpecial", "linkToVirtual",
                                                       "linkToInterface"};

struct Linker : SyntheticMethod {
    LinkerKind linker_kind = LinkerKind::kInvokeBasic;
};

Linker& new_linker(const Method& polymorphic, LinkerKind kind, std::string_view descriptor) {
    auto& linker = new_metadata<Linker>();
    linker.linker_kind = kind;
    linker.kind = MethodKind::kLinker;
    linker.declare(*polymorphic.holder, {polymorphic.name(), descriptor}, polymorphic.flags.is_static());
    return linker;
}

}  // namespace

Method* linker_for(const Method& polymorphic, std::string_view descriptor) {
    const auto* name = std::ranges::find(kLinkerNames, polymorphic.name());
    if (name == kLinkerNames.end()) return nullptr;
    const auto kind = static_cast<LinkerKind>(name - kLinkerNames.begin());

    static Mutex mutex;
    static auto& linkers = *new std::map<std::pair<LinkerKind, std::string>, Linker*>;
    const MutexGuard guard(mutex);
    Linker*& linker = linkers[{kind, std::string(descriptor)}];
    if (linker == nullptr) linker = &new_linker(polymorphic, kind, descriptor);
    return linker;
}

LinkerKind linker_kind(const Method& linker) { return static_cast<const Linker&>(linker).linker_kind; }

Method* entry_of_method_handle(const Object* handle) {
    return method_of_member_name(kFormEntry.get(kHandleForm.get(handle)));
}

Result<Method*> linker_target(JavaThread& thread, const Method& linker, Slot* arguments) {
    const LinkerKind kind = linker_kind(linker);
    const Object* last = arguments[linker.argument_slots - 1].reference();
    if (kind == LinkerKind::kStatic) return method_of_member_name(last);

    const Object* receiver = arguments[0].reference();
    if (receiver == nullptr) return throw_null_pointer(thread);
    if (kind == LinkerKind::kInvokeBasic) return entry_of_method_handle(receiver);

    Method& method = *method_of_member_name(last);
    if (kind == LinkerKind::kSpecial) return &method;
    return dispatch_virtual(thread, receiver->klass(), Selector(class_of_mirror(kMemberNameClass.get(last)), method));
}

}  // namespace jmmvm::inline runtime
