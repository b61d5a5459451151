// Soft, weak, final and phantom references.
#include "vm/heap/reference_processor.h"

#include "vm/support/check.h"

namespace jmmvm::inline vm {

void ReferenceProcessor::find_fields(const Class& reference_subclass) {
    const Class* reference = &reference_subclass;
    while (reference->name != "java/lang/ref/Reference") reference = reference->super;
    for (const Field& field : reference->fields) {
        if (field.name == "referent") referent_offset_ = field.offset;
        if (field.name == "next") next_offset_ = field.offset;
        if (field.name == "discovered") discovered_offset_ = field.offset;
    }
    check(referent_offset_ != 0 && next_offset_ != 0 && discovered_offset_ != 0, "Reference has JDK 17's fields");
}

// False if the referent is to be traced like any other field.
bool ReferenceProcessor::discover(Object* reference) {
    if (!is_discovering_) return false;
    if (referent_offset_ == 0) find_fields(reference->klass());
    if (reference->get<Object*>(referent_offset_) == nullptr) return false;

    const ReferenceStrength strength = reference->klass().reference_strength;
    if (strength == ReferenceStrength::kSoft && soft_ == SoftReferences::kKeep) {
        kept_soft_referents_ = true;
        return false;
    }
    // A final reference that has been found dead once holds its object until finalize() has run.
    if (strength == ReferenceStrength::kFinal && reference->get<Object*>(next_offset_) != nullptr) return false;
    discovered(strength).push_back(reference);
    return true;
}

// The order is java.lang.ref's: an object loses its weak references before it is finalized, its phantom ones after.
void ReferenceProcessor::process(Tracer& tracer) {
    is_discovering_ = false;
    clear_dead(ReferenceStrength::kSoft, tracer);
    clear_dead(ReferenceStrength::kWeak, tracer);
    resurrect_finalizable(tracer);
    clear_dead(ReferenceStrength::kPhantom, tracer);
}

// Points the other references at their referents' new places.
std::vector<Object*> ReferenceProcessor::with_dead_referents(ReferenceStrength strength, Tracer& tracer) {
    std::vector<Object*> references = std::move(discovered(strength));
    std::erase_if(references, [&](Object* reference) {
        Object* survivor = tracer.survivor_of(reference->get<Object*>(referent_offset_));
        if (survivor != nullptr) reference->set<Object*>(referent_offset_, survivor);
        return survivor != nullptr;
    });
    return references;
}

void ReferenceProcessor::clear_dead(ReferenceStrength strength, Tracer& tracer) {
    for (Object* reference : with_dead_referents(strength, tracer)) {
        reference->set<Object*>(referent_offset_, nullptr);
        make_pending(reference);
    }
}

// All are found before any is resurrected, so that objects that die together are finalized together (JLS 12.6).
void ReferenceProcessor::resurrect_finalizable(Tracer& tracer) {
    for (Object* reference : with_dead_referents(ReferenceStrength::kFinal, tracer)) {
        reference->set<Object*>(referent_offset_, tracer.resurrect(reference->get<Object*>(referent_offset_)));
        reference->set<Object*>(next_offset_, reference);
        make_pending(reference);
    }
}

void ReferenceProcessor::make_pending(Object* reference) {
    reference->set<Object*>(discovered_offset_, pending_list_);
    pending_list_ = reference;
}

}  // namespace jmmvm::inline vm
