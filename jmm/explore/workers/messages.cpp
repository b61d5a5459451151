#include "jmm/explore/workers/messages.h"

#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <span>

#include "jmm/explore/workers/wire.h"

namespace jmmvm::jmm {
namespace {

using Length = uint32_t;

void transfer_branches(auto& wire, auto& branches) {
    wire.list(branches, [&](auto& branch) {
        wire.number(branch.decision);
        wire.number(branch.choice);
        AgentSet::transfer(wire, branch.asleep);
        wire.number(branch.path_hash);
    });
}

void transfer_order(auto& wire, auto& order) {
    wire.number(order.may_reuse_vm);
    wire.number(order.attempt);
    wire.number(order.most_sequels);
    wire.number(order.plan.strategy);
    wire.number(order.plan.seed);
    wire.number(order.plan.expected_steps);
    wire.list(order.plan.racy, [&](auto& location) { wire.number(location); });
    transfer_branches(wire, order.plan.branches);
    transfer_switches(wire, order.plan.switches);
    wire.number(order.plan.is_justifying);
    transfer_committed_reads(wire, order.plan.committed_reads);
    wire.list(order.plan.script, [&](auto& agent) { wire.number(agent); });
    wire.number(order.plan.step_limit);
    wire.flags(order.plan.bias.starts_all_first, order.plan.bias.prefers_newest, order.plan.wants_alternatives,
               order.plan.wants_switches);
}

void transfer_report(auto& wire, auto& report) {
    wire.number(report.status);
    wire.number(report.exit_status);
    wire.text(report.output);
    wire.text(report.errors);
    wire.text(report.exception);
    wire.text(report.site);
    wire.number(report.hang);
    wire.number(report.has_sequel);
    auto& findings = report.findings;
    wire.list(findings.races, [&](auto& race) {
        wire.text(race.location);
        wire.text(race.accesses);
    });
    wire.list(findings.alternatives, [&](auto& alternative) {
        AgentSet::transfer(wire, alternative.agents);
        wire.number(alternative.value_count);
        wire.number(alternative.state);
        wire.number(alternative.path_hash);
        wire.number(alternative.decision);
        wire.number(alternative.taken);
        wire.number(alternative.kind);
    });
    wire.list(findings.newly_racy, [&](auto& location) { wire.number(location); });
    transfer_branches(wire, findings.departures);
    wire.number(findings.steps);
    transfer_switches(wire, findings.switches);
    wire.list(findings.movers, [&](auto& agent) { wire.number(agent); });
    wire.list(findings.states, [&](auto& state) { wire.number(state); });
    wire.flags(findings.has_diverged, findings.has_changed_statics, findings.is_too_long);
    auto& caveats = findings.caveats;
    wire.flags(caveats.has_rationed_timeouts, caveats.has_waited, caveats.has_written_files);
    wire.flags(caveats.has_weak_modes, caveats.has_drawn_random_numbers);
    transfer_racy_actions(wire, findings.racy_actions);
    wire.number(caveats.trusted_families);
    wire.text(findings.cut);
}

std::string with_length(const WireWriter& wire) {
    const auto length = static_cast<Length>(wire.bytes().size());
    return std::string(reinterpret_cast<const char*>(&length), sizeof length) + wire.bytes();
}

bool read_exactly(int pipe, std::span<char> bytes) {
    while (!bytes.empty()) {
        const ssize_t count = read(pipe, bytes.data(), bytes.size());
        if (count < 0 && errno == EINTR) continue;
        if (count <= 0) return false;
        bytes = bytes.subspan(count);
    }
    return true;
}

}  // namespace

std::string to_message(const Order& order) {
    WireWriter wire;
    transfer_order(wire, order);
    return with_length(wire);
}

std::string to_message(const Report& report) {
    WireWriter wire;
    transfer_report(wire, report);
    return with_length(wire);
}

// If the other side has gone, whoever reads from it will find out.
void send_message(int pipe, std::string_view message) {
    while (!message.empty()) {
        const ssize_t count = write(pipe, message.data(), message.size());
        if (count < 0 && errno != EINTR) return;
        if (count > 0) message.remove_prefix(count);
    }
}

std::optional<size_t> receive_message(int pipe, std::span<char> buffer) {
    Length length = 0;
    if (!read_exactly(pipe, {reinterpret_cast<char*>(&length), sizeof length})) return std::nullopt;
    if (length > buffer.size() || !read_exactly(pipe, buffer.first(length))) return std::nullopt;
    return length;
}

std::string order_bytes(const Order& order) { return to_message(order).substr(sizeof(Length)); }

Order parse_order(std::string_view bytes) {
    WireReader wire(bytes);
    Order order;
    transfer_order(wire, order);
    return order;
}

std::optional<Report> take_report(std::string_view& arrived) {
    Length length = 0;
    if (arrived.size() < sizeof length) return std::nullopt;
    std::memcpy(&length, arrived.data(), sizeof length);
    if (arrived.size() < sizeof length + length) return std::nullopt;
    WireReader wire(arrived.substr(sizeof length, length));
    arrived.remove_prefix(sizeof length + length);
    Report report;
    transfer_report(wire, report);
    return report;
}

}  // namespace jmmvm::jmm
