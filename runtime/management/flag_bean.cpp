// The natives behind HotSpotDiagnosticMXBean.getVMOption. No flag can be set once the VM runs.
#include "runtime/frames/calls.h"
#include "runtime/memory/heap_statistics.h"
#include "runtime/natives/builtins.h"
#include "runtime/values/boxing.h"
#include "runtime/values/strings.h"
#include "runtime/vm_options.h"

namespace jmmvm::inline runtime {
namespace {

constexpr std::string_view kFlag = "com/sun/management/internal/Flag";
constexpr std::string_view kOrigin = "com/sun/management/VMOption$Origin";

const KnownMethod kNewFlag{kFlag, "<init>",
                           "(Ljava/lang/String;Ljava/lang/Object;ZZLcom/sun/management/VMOption$Origin;)V"};
const KnownClass kOriginClass{kOrigin};
const KnownField<Object*> kByDefault{kOrigin, "DEFAULT"};
const KnownField<Object*> kByCommandLine{kOrigin, "VM_CREATION"};
const KnownField<Object*> kByErgonomics{kOrigin, "ERGONOMIC"};

// A size flag of 0 leaves the choice to the heap. This is what it chose; 0 for any other flag.
size_t chosen_size(const VmFlag& flag) {
    if (flag.value != decltype(flag.value)(int64_t{0})) return 0;
    const SpaceUsage eden = space_usage(HeapSpace::kEden);
    const SpaceUsage survivor = space_usage(HeapSpace::kSurvivor);
    if (flag.name == "MaxHeapSize") return heap_usage().max;
    if (flag.name == "InitialHeapSize") return heap_usage().initial + survivor.initial;
    if (flag.name == "MaxNewSize") return eden.max + 2 * survivor.max;
    if (flag.name == "NewSize") return eden.initial + 2 * survivor.initial;
    return 0;
}

Result<Object*> box_value(JavaThread& thread, const VmFlag& flag, size_t chosen) {
    if (const bool* is_on = std::get_if<bool>(&flag.value)) return box(thread, BasicType::kBoolean, Slot::of(*is_on));
    const int64_t number = chosen != 0 ? static_cast<int64_t>(chosen) : std::get<int64_t>(flag.value);
    return box(thread, BasicType::kLong, Slot::of(number));
}

Result<Object*> new_flag(JavaThread& thread, const VmFlag& flag) {
    if (!kOriginClass.initialize(thread)) return kThrown;
    const size_t chosen = chosen_size(flag);
    const KnownField<Object*>& given_by = flag.set_on_command_line ? kByCommandLine : kByDefault;
    const Rooted<> origin(thread, (chosen != 0 ? kByErgonomics : given_by).get_static());
    const Result<Object*> boxed = box_value(thread, flag, chosen);
    if (!boxed) return kThrown;
    const Rooted<> value(thread, *boxed);
    const Result<Object*> name = new_string(thread, flag.name);
    if (!name) return kThrown;
    return construct(thread, kNewFlag, Rooted<>(thread, *name), value, /*writeable*/ false, /*external*/ true, origin);
}

bool is_among(const VmFlag& flag, const Array& names) {
    for (int32_t i = 0; i < names.length(); ++i) {
        if (to_utf8(names.at(i)) == flag.name) return true;
    }
    return false;
}

// Null names stand for all flags.
Result<int32_t> get_flags(JavaThread& thread, Handle<Array> names, Handle<Array> flags) {
    int32_t count = 0;
    for (const VmFlag& flag : vm_options().flags) {
        if (count == flags->length() || (!names.is_null() && !is_among(flag, *names.get()))) continue;
        const Result<Object*> object = new_flag(thread, flag);
        if (!object) return kThrown;
        flags->put(count++, *object);
    }
    return count;
}

int32_t flag_count() { return static_cast<int32_t>(vm_options().flags.size()); }

const Builtins kFlagNatives{
    kFlag,
    {builtin<nothing_to_do>("initialize"),
     builtin<get_flags>("getFlags", "([Ljava/lang/String;[Lcom/sun/management/internal/Flag;I)I"),
     builtin<flag_count>("getInternalFlagCount")}};

}  // namespace
}  // namespace jmmvm::inline runtime
