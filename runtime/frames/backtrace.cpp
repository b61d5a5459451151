// A Throwable's backtrace is a long[] with one word for each frame. Most exceptions are caught and never printed, so
// names and line numbers wait until somebody asks.
//
//   [ Method*:32 | a hidden frame was above the first:1 | bytecode index:31 ]
//
// If some of the methods could be unloaded meanwhile, it is an Object[]: that long[], then what keeps them loaded.
#include "runtime/frames/backtrace.h"

#include <algorithm>

#include "runtime/classes/class_loader.h"
#include "runtime/classes/core_classes.h"
#include "runtime/classes/module_table.h"
#include "runtime/classes/unloading.h"
#include "runtime/frames/virtual_frames.h"
#include "runtime/invoke/stub_class.h"
#include "runtime/jdk/known.h"
#include "runtime/values/exceptions.h"
#include "runtime/values/new_objects.h"
#include "runtime/values/strings.h"
#include "runtime/vm_options.h"
#include "vm/classfile/attributes.h"

namespace jmmvm::inline runtime {
namespace {

constexpr uint64_t kBelowHiddenFrame = uint64_t{1} << 31;

const KnownField<Array*> kBacktrace{"java/lang/Throwable", "backtrace"};
const KnownField<int32_t> kDepth{"java/lang/Throwable", "depth"};
const KnownField<Object*> kLoaderName{"java/lang/ClassLoader", "name"};

constexpr std::string_view kElement = "java/lang/StackTraceElement";
const KnownClass kElementClass{kElement};
const KnownField<Object*> kElementMirror{kElement, "declaringClassObject"};
const KnownField<Object*> kElementLoaderName{kElement, "classLoaderName"};
const KnownField<Object*> kElementModuleName{kElement, "moduleName"};
const KnownField<Object*> kElementModuleVersion{kElement, "moduleVersion"};
const KnownField<Object*> kElementClassName{kElement, "declaringClass"};
const KnownField<Object*> kElementMethodName{kElement, "methodName"};
const KnownField<Object*> kElementFileName{kElement, "fileName"};
const KnownField<int32_t> kElementLineNumber{kElement, "lineNumber"};

uint64_t encode(const VirtualFrame& frame) {
    return uint64_t{low_address(&frame.method())} << 32 | frame.bytecode_index();
}

CodeLocation decode(uint64_t word) {
    return {from_low_address<Method>(static_cast<uint32_t>(word >> 32)),
            static_cast<uint32_t>(word & (kBelowHiddenFrame - 1))};
}

// The frame that made the exception: the first below its fillInStackTrace methods and its constructors.
VirtualFrame creating_frame(const JavaThread& thread, const Class& exception_class) {
    VirtualFrame frame(thread.top_frame);
    const auto skip_own = [&](std::string_view name) {
        while (frame.exists() && frame.method().name() == name &&
               exception_class.is_subtype_of(*frame.method().holder)) {
            ++frame;
        }
    };
    skip_own("fillInStackTrace");
    skip_own("<init>");
    return frame;
}

template <typename Action>
void for_visible_frames(const VirtualFrame& top, size_t limit, Action action,
                        FrameFilter is_shown = is_in_stack_traces) {
    for (const VirtualFrame& frame : VirtualFrames(top)) {
        if (!is_shown(frame.method())) continue;
        if (limit-- == 0) return;
        action(frame);
    }
}

Result<Object*> intern_unless_empty(JavaThread& thread, std::string_view text) {
    if (text.empty()) return nullptr;
    return intern_string(thread, text);
}

// The methods are on this thread's stack, so their groups outlive the allocation.
Result<Array*> with_anchors(JavaThread& thread, Array* frames) {
    std::vector<const Method*> unloadable;  // One of each group.
    for (const uint64_t word : frames->elements<uint64_t>()) {
        const Method* method = decode(word).method;
        const ClassGroup* group = group_of(method);
        if (group != nullptr && std::ranges::count(unloadable, group, group_of) == 0) unloadable.push_back(method);
    }
    if (unloadable.empty()) return frames;
    const Rooted<Array> rooted_frames(thread, frames);
    const Result<Array*> backtrace =
        allocate_array(thread, *core_classes().object_array, static_cast<int32_t>(1 + unloadable.size()));
    if (!backtrace) return kThrown;
    backtrace->put(0, rooted_frames.get());
    for (int32_t index = 1; const Method* method : unloadable) backtrace->put(index++, anchor_of(method));
    return backtrace;
}

Result<Array*> new_backtrace(JavaThread& thread, const VirtualFrame& top, int32_t depth) {
    const Result<Array*> frames = allocate_primitive_array(thread, BasicType::kLong, depth);
    if (!frames) return kThrown;
    const std::span<uint64_t> words = frames->elements<uint64_t>();
    auto next = words.begin();
    for_visible_frames(top, words.size(), [&](const VirtualFrame& frame) { *next++ = encode(frame); });
    if (depth > 0 && top.method().is_hidden()) words.front() |= kBelowHiddenFrame;
    return with_anchors(thread, *frames);
}

std::span<const uint64_t> words_of(Array* backtrace) {
    if (backtrace == nullptr) return {};
    const bool has_anchors = backtrace->klass().kind == ClassKind::kReferenceArray;
    return (has_anchors ? backtrace->at<Array*>(0) : backtrace)->elements<uint64_t>();
}

}  // namespace

void fill_in_backtrace(JavaThread& thread, Handle<> throwable) {
    const VirtualFrame top = creating_frame(thread, throwable->klass());
    const uint32_t configured_limit = vm_options().max_stack_trace_depth;
    int32_t depth = 0;
    for_visible_frames(top, configured_limit == 0 ? SIZE_MAX : configured_limit, [&](const VirtualFrame&) { ++depth; });

    const Result<Array*> backtrace = new_backtrace(thread, top, depth);
    if (!backtrace) take_pending_exception(thread);
    kBacktrace.set(throwable.get(), backtrace ? *backtrace : nullptr);
    kDepth.set(throwable.get(), backtrace ? depth : 0);
}

std::vector<CodeLocation> read_backtrace(const Object* throwable) {
    return decode_backtrace(kBacktrace.get(throwable));
}

std::vector<CodeLocation> decode_backtrace(Array* backtrace) {
    std::vector<CodeLocation> locations;
    for (const uint64_t word : words_of(backtrace)) locations.push_back(decode(word));
    return locations;
}

bool was_thrown_in_hidden_frame(const Object* throwable) {
    const std::span<const uint64_t> words = words_of(kBacktrace.get(throwable));
    return !words.empty() && (words.front() & kBelowHiddenFrame) != 0;
}

bool is_in_stack_traces(const Method& method) { return !method.is_hidden(); }

bool is_in_thread_dumps(const Method& method) {
    return !method.is_hidden() || (method.kind == MethodKind::kBytecode && method.name() != kStubEntryName);
}

std::vector<CodeLocation> capture_stack(const JavaThread& thread, FrameFilter is_shown, size_t max_depth) {
    std::vector<CodeLocation> locations;
    const auto add = [&](const VirtualFrame& frame) { locations.push_back({&frame.method(), frame.bytecode_index()}); };
    for_visible_frames(VirtualFrame(thread.top_frame), max_depth, add, is_shown);
    return locations;
}

Result<> fill_stack_trace_element(JavaThread& thread, Handle<> element, CodeLocation location) {
    const Class& holder = *location.method->holder;
    kElementMirror.set(element.get(), holder.mirror);
    kElementLineNumber.set(element.get(), location.method->line_number(location.bci));
    if (!holder.loader->is_boot()) {
        kElementLoaderName.set(element.get(), kLoaderName.get(holder.loader->object().get()));
    }
    const auto store = [&](const KnownField<Object*>& field, std::string_view text) {
        return static_cast<bool>(store_new(field, element, intern_unless_empty(thread, text)));
    };
    const NamedModule* module = named_module_of(holder);
    const bool stored = store(kElementClassName, holder.external_name()) &&
                        store(kElementMethodName, location.method->name()) &&
                        store(kElementFileName, source_file(*holder.file).value_or("")) &&
                        (module == nullptr ||
                         (store(kElementModuleName, module->name) && store(kElementModuleVersion, module->version)));
    if (!stored) return kThrown;
    return {};
}

Result<> fill_stack_trace(JavaThread& thread, Handle<Array> elements, std::span<const CodeLocation> locations) {
    const int32_t count = std::min(elements->length(), static_cast<int32_t>(locations.size()));
    for (int32_t i = 0; i < count; ++i) {
        const Rooted<> element(thread, elements->at(i));
        if (!fill_stack_trace_element(thread, element, locations[static_cast<size_t>(i)])) return kThrown;
    }
    return {};
}

Result<Array*> new_stack_trace(JavaThread& thread, std::span<const CodeLocation> locations) {
    const Result<Class*> element_class = kElementClass.initialize(thread);
    if (!element_class) return kThrown;
    return new_array_from(thread, **element_class, locations, [&](CodeLocation location) -> Result<Object*> {
        const Result<Object*> created = allocate_instance(thread, **element_class);
        if (!created) return kThrown;
        const Rooted<> element(thread, *created);
        if (!fill_stack_trace_element(thread, element, location)) return kThrown;
        return element.get();
    });
}

}  // namespace jmmvm::inline runtime
