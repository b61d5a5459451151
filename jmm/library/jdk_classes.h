// What is known about the JDK's classes: which of them any thread may use at any time.
#pragma once

#include <optional>
#include <string_view>

#include "jmm/library/code_kinds.h"

namespace jmmvm::jmm {

// None for a class that has no row. Such a class is modelled in full, like the program's own.
std::optional<CodeKind> listed_kind_of(std::string_view class_name);

// A class that locks itself, but whose iterators peek at it without the lock. It is modelled in full, so that a search
// sees what they may do, and yet its races are not reported.
bool races_by_design(const Class& klass);

// The collection is thread-safe, but each of its iterators is for one thread.
bool is_iterator_of_concurrent_collection(const Class& klass);

// A field that a class which is not thread-safe fills in on first use, even while it is only being read.
bool is_lazy_view(const Field& field);

// It calls System.nanoTime only to turn a timeout into a deadline and back. A scheduled pool, for one, does more.
bool only_measures_timeouts(const Class& klass);

// It synchronizes all that its setters write, or keeps that for one thread.
bool has_no_settings(const Class& klass);
// A method of the JDK such as Locale.setDefault, which changes what other calls will do.
bool is_setter(const Method& method);

// A thread-safe class whose instances the JDK keeps in static fields, as caches and as sources of unique numbers.
bool serves_as_cache(const Class& klass);

// The kind of a JDK class under Rules::kVersion1.
CodeKind version1_kind_of(const Class& klass);

}  // namespace jmmvm::jmm
