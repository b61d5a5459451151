// Finding a method's stream, and finding one's way in it.
#include "jit/template/stream/stream.h"

#include <algorithm>

#include "jit/template/generators/stubs.h"
#include "jit/template/stream/translator.h"
#include "jit/tiering/profile.h"
#include "runtime/classes/unloading.h"
#include "vm/address_space.h"
#include "vm/support/check.h"

namespace jmmvm::jit {
namespace {

Mutex mutex;
std::function<bool(const Method&)> is_listed;
std::atomic<Stream*> newest = nullptr;

// A call that dispatches has met classes that its own class knows nothing of, and does not keep them alive.
void forget_unloaded_receivers(Stream& stream) {
    for (const Site& site : stream.sites) {
        const Shape& shape = site.shape;
        if (shape.operation != Operation::kInvoke || shape.is(Variant::kUnlinked) || !shape.dispatches()) continue;
        Word* data = stream.instruction(site) + shape.data_position(0);
        // Another method could get the same address, and would be taken for the one that the shortcut stands for.
        if (data[kInvokeMethod] != 0 && is_unloading(from_low_address<Method>(data[kInvokeMethod]))) {
            data[kInvokeMethod] = 0;
        }
        if (!is_profiling()) continue;
        for (ReceiverProfile::Row& row : from_low_address<ReceiverProfile>(data[kInvokeReceivers])->rows) {
            if (row.klass != 0 && is_unloading(from_low_address<Class>(row.klass))) row = {};
        }
    }
}

}  // namespace

Site& Stream::site_at(const void* pc) {
    const auto position = static_cast<uint32_t>((low_address(pc) - low_address(code())) / sizeof(Word));
    // Stack traces do this for every frame, so the search has no branch that depends on the data.
    Site* found = sites.data();
    for (size_t count = sites.size(); count > 1; count -= count / 2) {
        found += found[count / 2].position <= position ? count / 2 : 0;
    }
    return *found;
}

const Word* Stream::handler_at(uint32_t bci) {
    const auto found = std::ranges::find(handlers, bci, &HandlerEntry::bci);
    check(found != handlers.end(), "a handler that covers running code has been translated");
    return code() + found->position;
}

bool Stream::jumps_to(const Site& site, const Site& target) {
    const bool jumps = site.shape.operation == Operation::kBranch || site.shape.operation == Operation::kGoto;
    return jumps && instruction(site)[site.shape.data_position(0)] == low_address(instruction(target));
}

uint32_t Stream::live_slots(const Site& site, const uint8_t* pc) {
    const Word* words = instruction(site);
    const Word distance = low_address(pc) - low_address(words);
    if (distance == 0) return method->code->max_locals + method->code->max_stack;
    if (distance == kThrowingTag) return method->code->max_locals;
    const Shape& shape = site.shape;
    const uint32_t arguments = shape.has_argument_range() ? words[Shape::operand_position(1)]
                                                          : shape.operand_count + std::popcount(shape.wide);
    return slot_index(words[shape.data_position(kInvokeFrameOffset)]) - arguments;
}

uint32_t Stream::call_count() {
    const auto data = [&](uint32_t index) {
        return std::atomic_ref(code()[sites.front().shape.data_position(index)]).load(std::memory_order_relaxed);
    };
    return data(kCountedUpTo) - data(kCountdown);
}

Mutex& stream_mutex() { return mutex; }

bool is_translated(const Method& method) {
    const void* entry = method.entry.load(std::memory_order_acquire);
    return entry != nullptr && entry != stubs().untranslated_method;
}

Stream& translated(Method& method) {
    if (!is_translated(method)) {
        const MutexGuard guard(mutex);
        if (!is_translated(method)) {
            Stream& stream = translate(method);
            stream.older = newest.load(std::memory_order_relaxed);
            newest.store(&stream, std::memory_order_release);
            method.entry.store(stream.code(), std::memory_order_release);
        }
    }
    return Stream::of(method);
}

void keep_methods_whole(std::function<bool(const Method&)> is_chosen) { is_listed = std::move(is_chosen); }

bool is_kept_whole(const Method& method) { return is_listed && is_listed(method); }

void remove_unloaded_classes_from_streams() {
    const MutexGuard guard(mutex);
    Stream* first = newest_stream();
    for (Stream** link = &first; *link != nullptr;) {
        if (is_unloading(*link)) {
            *link = (*link)->older;
        } else {
            forget_unloaded_receivers(**link);
            link = &(*link)->older;
        }
    }
    newest.store(first, std::memory_order_release);
}

Stream* newest_stream() { return newest.load(std::memory_order_acquire); }

}  // namespace jmmvm::jit
