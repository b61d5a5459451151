#include "jmm/cache/mesi.h"

#include <algorithm>

namespace jmmvm::jmm {

using enum LineState;

LineState Mesi::state_of(CoreId core, LineAddress line) {
    const Copy* copy = find(core, line);
    return copy == nullptr ? kInvalid : copy->state;
}

bool Mesi::share(CoreId core, LineAddress line) {
    if (use_current_copy(core, line) != nullptr) return true;
    messages.push_back({Message::kRead, core});
    const CoreId owner = owner_of(line);
    if (owner != nullptr) {
        Copy& owned = *find(owner, line);
        // Nobody answers for a Shared line, so memory must be up to date.
        if (owned.state == kModified) messages.push_back({Message::kWriteback, owner});
        change(owned, line, kShared);
    }
    messages.push_back({Message::kReadResponse, owner});
    add(core, line, holders_of(line, core).empty() ? kExclusive : kShared);
    return false;
}

void Mesi::own(CoreId core, LineAddress line) {
    Copy* copy = use_current_copy(core, line);
    if (copy != nullptr && copy->state != kShared) return change(*copy, line, kModified);

    const bool has_data = copy != nullptr;
    messages.push_back({has_data ? Message::kInvalidate : Message::kReadInvalidate, core});
    if (!has_data) messages.push_back({Message::kReadResponse, owner_of(line)});
    for (const CoreId holder : holders_of(line, core)) {
        messages.push_back({Message::kInvalidateAck, holder});
        invalidate(holder, line);
    }
    if (has_data) {
        change(*find(core, line), line, kModified);
    } else {
        add(core, line, kModified);
    }
}

void Mesi::prefetch(CoreId core, LineAddress line) {
    if (find(core, line) != nullptr) return;
    add(core, line, kStale);
    cores_[core].invalidate_queue.push_back(line);
}

size_t Mesi::apply_queue(CoreId core) {
    std::deque<LineAddress>& queue = cores_[core].invalidate_queue;
    const size_t count = queue.size();
    while (!queue.empty()) drop(core, queue.front());
    return count;
}

std::optional<LineAddress> Mesi::evict(CoreId core) {
    const std::list<LineAddress>& lines = cores_[core].lines;
    if (lines.size() <= kLinesPerCache) return std::nullopt;
    const LineAddress line = lines.front();
    write_back_and_drop(core, line);
    return line;
}

void Mesi::stop(CoreId core) {
    const std::list<LineAddress>& lines = cores_[core].lines;
    while (!lines.empty()) write_back_and_drop(core, lines.front());
    cores_.erase(core);
}

void Mesi::forget_all() {
    copies_.clear();
    cores_.clear();
}

void Mesi::about_to_replace(uintptr_t address, Bits old_value) {
    for (Copy& copy : copies_.at(line_of(address))) {
        if (copy.state != kStale) continue;
        if (std::ranges::count(copy.old_values, address, &OldValue::address) == 0) {
            copy.old_values.push_back({address, old_value});
        }
    }
}

std::optional<Bits> Mesi::stale_value(CoreId core, uintptr_t address) {
    const std::vector<OldValue>& values = find(core, line_of(address))->old_values;
    const auto found = std::ranges::find(values, address, &OldValue::address);
    return found == values.end() ? std::nullopt : std::optional(found->value);
}

void Mesi::set_stale_value(CoreId core, uintptr_t address, Bits value) {
    std::vector<OldValue>& values = find(core, line_of(address))->old_values;
    std::erase_if(values, [&](const OldValue& old) { return old.address == address; });
    values.push_back({address, value});
}

Mesi::Copy* Mesi::find(CoreId core, LineAddress line) {
    const auto copies = copies_.find(line);
    if (copies == copies_.end()) return nullptr;
    const auto copy = std::ranges::find(copies->second, core, &Copy::core);
    return copy == copies->second.end() ? nullptr : &*copy;
}

// Null if the core must ask for the line.
Mesi::Copy* Mesi::use_current_copy(CoreId core, LineAddress line) {
    Copy* copy = find(core, line);
    if (copy == nullptr) return nullptr;
    if (copy->state == kStale) {
        drop(core, line);
        return nullptr;
    }
    std::list<LineAddress>& lines = cores_[core].lines;
    lines.splice(lines.end(), lines, copy->use);
    return copy;
}

void Mesi::add(CoreId core, LineAddress line, LineState state) {
    std::list<LineAddress>& lines = cores_[core].lines;
    Copy& copy = copies_[line].emplace_back(Copy{core, kInvalid, lines.insert(lines.end(), line), {}});
    change(copy, line, state);
}

void Mesi::change(Copy& copy, LineAddress line, LineState state) {
    if (copy.state != state) changes.push_back({copy.core, line, copy.state, state});
    copy.state = state;
}

void Mesi::drop(CoreId core, LineAddress line) {
    const auto copies = copies_.find(line);
    const auto copy = std::ranges::find(copies->second, core, &Copy::core);
    Core& cache = cores_[core];
    if (copy->state == kStale) cache.invalidate_queue.erase(std::ranges::find(cache.invalidate_queue, line));
    cache.lines.erase(copy->use);
    change(*copy, line, kInvalid);
    copies->second.erase(copy);
    if (copies->second.empty()) copies_.erase(copies);
}

void Mesi::write_back_and_drop(CoreId core, LineAddress line) {
    if (state_of(core, line) == kModified) messages.push_back({Message::kWriteback, core});
    drop(core, line);
}

void Mesi::invalidate(CoreId core, LineAddress line) {
    std::deque<LineAddress>& queue = cores_[core].invalidate_queue;
    if (!has_invalidate_queues || queue.size() >= kLongestQueue) return drop(core, line);
    change(*find(core, line), line, kStale);
    queue.push_back(line);
}

std::vector<Mesi::CoreId> Mesi::holders_of(LineAddress line, CoreId except) {
    std::vector<CoreId> holders;
    const auto copies = copies_.find(line);
    if (copies == copies_.end()) return holders;
    for (const Copy& copy : copies->second) {
        if (copy.core != except && copy.state != kStale) holders.push_back(copy.core);
    }
    return holders;
}

// Null if memory answers for the line.
Mesi::CoreId Mesi::owner_of(LineAddress line) {
    const auto copies = copies_.find(line);
    if (copies == copies_.end()) return nullptr;
    const auto is_owner = [](const Copy& copy) { return copy.state == kModified || copy.state == kExclusive; };
    const auto owner = std::ranges::find_if(copies->second, is_owner);
    return owner == copies->second.end() ? nullptr : owner->core;
}

}  // namespace jmmvm::jmm
