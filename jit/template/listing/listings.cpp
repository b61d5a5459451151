// Puts names, explanations and disassembled templates together.
#include "jit/template/listing/listings.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <ranges>
#include <utility>

#include "jit/template/generators/stubs.h"
#include "jit/template/generators/template_table.h"
#include "jit/template/listing/catalogue.h"
#include "jit/template/listing/template_names.h"
#include "jit/template/stream/quickening.h"
#include "jit/template/stream/stream.h"
#include "vm/bytecode/instruction.h"
#include "vm/bytecode/instruction_text.h"
#include "vm/objects/class.h"

namespace jmmvm::jit {
namespace {

constexpr std::string_view kStubsTopic = "stubs";

std::string legend(Syntax syntax) {
    return fmt::format(
        "; {0}rbx  the current instruction: 32-bit words with its template's address, operands, data and result slot\n"
        "; {0}r14  the frame; an operand is the offset of a slot in it, or an immediate\n"
        "; {0}r15  the thread\n"
        "; {0}rax  the last result, which the next instruction may take from here (floating point: {0}xmm0)\n",
        syntax == Syntax::kAtt ? "%" : "");
}

const CodePiece& piece_for(const Shape& shape) { return *piece_at(template_for(shape)); }

class TopicWriter {
public:
    explicit TopicWriter(Syntax syntax) : syntax_(syntax), text_(legend(syntax)) {}

    void write(const Topic& topic) {
        write_heading(topic.name, topic.explanation);
        for (const Shape& shape : topic.shapes) write_piece(topic.name, piece_for(shape));
    }

    void write_stubs() {
        write_heading(kStubsTopic, "The code that all templates share.");
        for (const CodePiece& piece : all_pieces()) {
            if (piece.stub_name != nullptr) write_piece(kStubsTopic, piece);
        }
    }

    std::string take() { return std::move(text_); }

private:
    void write_heading(std::string_view name, std::string_view explanation) {
        text_ += fmt::format("\n== {} ==\n", name);
        if (!explanation.empty()) text_ += fmt::format("{}\n", explanation);
    }

    void write_piece(std::string_view topic, const CodePiece& piece) {
        const auto [shown, is_new] = shown_under_.try_emplace(piece.start, topic);
        if (is_new) {
            text_ += fmt::format("\n{}  [{} bytes]\n{}", name_of(piece), piece.end - piece.start,
                                 format_code(piece, syntax_, ""));
        } else if (shown->second != topic) {
            text_ += fmt::format("{}: see {} above\n", name_of(piece), shown->second);
        }
    }

    Syntax syntax_;
    std::string text_;
    std::map<Word, std::string> shown_under_;
};

// "local 2", "stack 0" or "#5"
std::string describe_operand(const Method& method, Word word, bool is_immediate) {
    if (is_immediate) return fmt::format("#{}", static_cast<int32_t>(word));
    const uint32_t slot = slot_index(word);
    const uint32_t locals = method.code->max_locals;
    return slot < locals ? fmt::format("local {}", slot) : fmt::format("stack {}", slot - locals);
}

std::string describe_operands(Stream& stream, const Site& site) {
    const Shape& shape = site.shape;
    const Word* words = stream.instruction(site);
    std::string text;
    for (uint32_t index = 0; index < shape.operand_count; ++index) {
        text += index == 0 ? " from " : ", ";
        text += describe_operand(*stream.method, words[Shape::operand_position(index)], shape.is_immediate(index));
    }
    // A void call has a result slot too, but nobody reads it.
    if (shape.has_result() && shape.operation != Operation::kInvoke) {
        text += " into " + describe_operand(*stream.method, words[shape.result_position()], false);
    }
    return text.empty() ? text : ":" + text;
}

std::string list_site(Stream& stream, const Site& site, Syntax syntax) {
    constexpr std::string_view kIndent = "          ";
    const Shape shape = last_shape_of(site);
    if (template_for(shape) == stubs().link) return fmt::format("{}-> not linked: it has never run\n", kIndent);
    return fmt::format("{}-> {}{}\n{}", kIndent, name_of(shape), describe_operands(stream, site),
                       format_code(piece_for(shape), syntax, kIndent));
}

// These come before the bytecode whose index they have.
bool is_prologue(const Site& site) {
    const Operation operation = site.shape.operation;
    return operation == Operation::kMethodEntry || operation == Operation::kLockMethod ||
           operation == Operation::kLoopHead;
}

std::string list_method(Stream& stream, const MethodListingOptions& options) {
    const Method& method = *stream.method;
    std::multimap<uint32_t, const Site*> sites;
    for (const Site& site : stream.sites) sites.emplace(site.bci, &site);
    const auto list_sites = [&](uint32_t bci, bool prologue) {
        std::string text;
        for (auto [site, end] = sites.equal_range(bci); site != end; ++site) {
            if (is_prologue(*site->second) == prologue) text += list_site(stream, *site->second, options.syntax);
        }
        return text;
    };

    std::string text = fmt::format("\n== {}::{}{} ==\n{}{}{}\n", method.holder->external_name(), method.name(),
                                   method.descriptor(), method.flags.is_static() ? "static " : "",
                                   method.flags.is_synchronized() ? "synchronized " : "", method.source_signature());
    int32_t last_line = -1;
    for (const Instruction instruction : Instructions(method.code->bytecode)) {
        text += list_sites(instruction.bci(), true);
        if (const int32_t line = method.line_number(instruction.bci()); line != std::exchange(last_line, line)) {
            const std::string source = options.source_text(*method.holder, line);
            text += fmt::format("  line {}{}{}\n", line, source.empty() ? "" : ": ", source);
        }
        text += fmt::format("  {:5}: {}\n", instruction.bci(), instruction_text(instruction, method.holder->pool()));
        text += list_sites(instruction.bci(), false);
    }
    return text;
}

}  // namespace

std::vector<std::string> topic_names() {
    std::vector<std::string> names;
    for (const Topic& topic : all_topics()) names.push_back(topic.name);
    names.emplace_back(kStubsTopic);
    return names;
}

std::string list_topics(std::span<const std::string> names, Syntax syntax) {
    if (names.empty()) return list_topics(topic_names(), syntax);
    generate_stubs();
    const MutexGuard guard(stream_mutex());
    const std::vector<Topic> topics = all_topics();
    TopicWriter writer(syntax);
    for (const std::string& name : names) {
        if (name == kStubsTopic) {
            writer.write_stubs();
        } else {
            writer.write(*std::ranges::find(topics, name, &Topic::name));
        }
    }
    return writer.take();
}

void prepare_method_listing(const MethodListingOptions& options) { keep_methods_whole(options.includes); }

std::string list_methods(const MethodListingOptions& options) {
    const MutexGuard guard(stream_mutex());
    std::vector<Stream*> streams;
    for (Stream* stream = newest_stream(); stream != nullptr; stream = stream->older) {
        const Method& method = *stream->method;
        if (method.kind == MethodKind::kBytecode && options.includes(method)) streams.push_back(stream);
    }
    if (streams.empty()) return {};
    std::string text = legend(options.syntax) + "; A bytecode with nothing under it is folded into a neighbour.\n";
    for (Stream* stream : std::views::reverse(streams)) text += list_method(*stream, options);
    return text;
}

}  // namespace jmmvm::jit
