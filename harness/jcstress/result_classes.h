// jcstress's result classes, such as II_Result. The letters of the name give the types of the fields r1, r2, ...
// There are thousands, so each is generated when a test names it.
#pragma once

#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "harness/jcstress/generated_classes.h"
#include "harness/jcstress/test.h"
#include "vm/forward.h"

namespace jmmvm::harness {

// None unless the class is one of them: "org/openjdk/jcstress/infra/results/ZL_Result".
std::vector<ResultField> standard_result_fields(std::string_view class_name);

// The simple names of those that a source text or a class file mentions.
std::set<std::string> result_names_in(std::string_view text);

std::vector<GeneratedClass> result_classes(const std::set<std::string>& simple_names);

// Emits code that returns "1, 0" for the fields of the object in local variable 0.
void emit_joined_fields(MethodWriter& code, std::string_view class_name, std::span<const ResultField> fields);

}  // namespace jmmvm::harness
