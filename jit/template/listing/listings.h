// The template interpreter's machine code as text: by topic, and for the methods that have run.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "jit/template/listing/disassembler.h"
#include "vm/forward.h"

namespace jmmvm::jit {

// Every bytecode, "cas" and so on.
std::vector<std::string> topic_names();

// The names must be among topic_names(); with none, everything is listed. No VM need be running.
std::string list_topics(std::span<const std::string> names, Syntax syntax);

struct MethodListingOptions {
    Syntax syntax = Syntax::kAtt;
    std::function<bool(const Method&)> includes;
    std::function<std::string(const Class&, int32_t line)> source_text;  // Empty if the source cannot be found.
};

// Call this before any Java code runs.
void prepare_method_listing(const MethodListingOptions& options);

// Each included method that has run: its lines and bytecodes, and the template of each instruction.
std::string list_methods(const MethodListingOptions& options);

}  // namespace jmmvm::jit
