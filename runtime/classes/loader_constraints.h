// Loading constraints (JVMS 5.3.4). When code of one loader uses a member of another's class, each class named in the
// descriptor must mean the same to both, or a value could be taken for an instance of an unrelated class.
#pragma once

#include <string_view>

#include "runtime/classes/class_loader.h"
#include "runtime/values/result.h"

namespace jmmvm::inline runtime {

// Throws LinkageError if the loaders of the two classes disagree already. `member` only serves the message.
Result<> impose_constraints(JavaThread& thread, const Class& user, const Class& holder, NameAndType member);

// ClassLoader::record, unless that would break a constraint, which is a LinkageError.
Result<Class*> record_if_consistent(JavaThread& thread, ClassLoader& loader, Class& klass);

void forget_constraints_of_unloaded_classes();

}  // namespace jmmvm::inline runtime
