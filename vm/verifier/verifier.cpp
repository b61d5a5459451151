// Chooses how to verify a class, and says where a method went wrong.
#include "vm/verifier/verifier.h"

#include <fmt/format.h>

#include "vm/classfile/versions.h"
#include "vm/verifier/method_scope.h"
#include "vm/verifier/rejection.h"

namespace jmmvm::inline vm {
namespace {

using verifier::MethodScope;

enum class Strategy : uint8_t { kTypeChecking, kTypeInference };

VerificationError error_at(const MethodScope& scope, VerificationError::Kind kind, std::string_view problem) {
    return {kind, fmt::format("{} (class {}, method {}{}, offset {})", problem, scope.file.name, scope.method.name,
                              scope.method.descriptor, scope.bci)};
}

std::optional<VerificationError> verify_methods(const ClassFile& file, verifier::TypeSystem& types, Strategy strategy) {
    for (const MethodInfo& method : file.methods) {
        if (method.code.bytecode.empty()) continue;
        MethodScope scope{file, method, types};
        try {
            const std::vector<bool> is_instruction = verifier::check_static_constraints(scope);
            if (strategy == Strategy::kTypeChecking) {
                verifier::check_against_stack_maps(scope, is_instruction);
            } else {
                verifier::infer_types(scope);
            }
        } catch (const verifier::Rejection& rejection) {
            return error_at(scope, rejection.kind, rejection.what());
        } catch (const WorkBudget::Exhausted&) {
            return error_at(scope, VerificationError::Kind::kVerifyError, "The method is too complex to verify");
        }
    }
    return std::nullopt;
}

}  // namespace

std::optional<VerificationError> verify_class(const ClassFile& file, VerifierContext& context) {
    verifier::TypeSystem types(file, context);
    if (file.major_version >= kJava6) {
        auto error = verify_methods(file, types, Strategy::kTypeChecking);
        // Tools of the time rewrote Java 6 classes without updating their stack maps, so those get a second chance.
        if (!error || error->kind == VerificationError::Kind::kLoadFailed || file.major_version > kJava6) return error;
    }
    return verify_methods(file, types, Strategy::kTypeInference);
}

}  // namespace jmmvm::inline vm
