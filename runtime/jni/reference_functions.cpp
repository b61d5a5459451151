// JNI's functions that make and delete local, global and weak references.
#include "runtime/jni/function_table.h"
#include "runtime/memory/global_roots.h"

namespace jmmvm::inline runtime {
namespace {

// HotSpot's limit on what may be asked for. Neither VM limits what may be used.
constexpr jint kMaxLocalCapacity = 1 << 16;

Object* new_local(JavaThread& /*thread*/, Handle<> object) { return object.get(); }

template <JniReferenceKind kKind>
jobject new_lasting_reference(JNIEnv* env, jobject reference) {
    const CallFromC from(env);
    Object* object = handle_of(reference).get();
    if (object == nullptr) return nullptr;
    return make_reference(kKind == JniReferenceKind::kWeak ? add_weak_root(object) : add_global_root(object), kKind);
}

// A reference of another kind is left alone.
template <JniReferenceKind kKind>
void delete_reference(JNIEnv* env, jobject reference) {
    if (reference == nullptr || kind_of(reference) != kKind) return;
    const CallFromC from(env);
    switch (kKind) {
        case JniReferenceKind::kLocal: from->locals.remove(root_of(reference)); break;
        case JniReferenceKind::kGlobal: remove_global_root(root_of(reference)); break;
        case JniReferenceKind::kWeak: remove_weak_root(root_of(reference)); break;
    }
}

jobjectRefType reference_type(JNIEnv* /*env*/, jobject reference) {
    if (reference == nullptr) return JNIInvalidRefType;
    switch (kind_of(reference)) {
        case JniReferenceKind::kLocal: return JNILocalRefType;
        case JniReferenceKind::kGlobal: return JNIGlobalRefType;
        case JniReferenceKind::kWeak: return JNIWeakGlobalRefType;
    }
    return JNIInvalidRefType;
}

jint ensure_capacity(JavaThread& /*thread*/, jint capacity) {
    return capacity >= 0 && capacity <= kMaxLocalCapacity ? JNI_OK : JNI_ERR;
}

jint push_frame(JavaThread& thread, jint capacity) {
    const jint status = ensure_capacity(thread, capacity);
    if (status == JNI_OK) thread.jni->locals.push_frame();
    return status;
}

Object* pop_frame(JavaThread& thread, Handle<> result) {
    Object* survivor = result.get();
    LocalReferences& locals = thread.jni->locals;
    if (locals.frame_depth() > thread.jni->call_frame_depth) locals.pop_frames_to(locals.frame_depth() - 1);
    return survivor;
}

}  // namespace

void add_reference_functions(JniFunctions& table) {
    table.NewLocalRef = kJni<new_local>;
    table.NewGlobalRef = new_lasting_reference<JniReferenceKind::kGlobal>;
    table.NewWeakGlobalRef = new_lasting_reference<JniReferenceKind::kWeak>;
    table.DeleteLocalRef = delete_reference<JniReferenceKind::kLocal>;
    table.DeleteGlobalRef = delete_reference<JniReferenceKind::kGlobal>;
    table.DeleteWeakGlobalRef = delete_reference<JniReferenceKind::kWeak>;
    table.GetObjectRefType = reference_type;
    table.EnsureLocalCapacity = kJni<ensure_capacity>;
    table.PushLocalFrame = kJni<push_frame>;
    table.PopLocalFrame = kJni<pop_frame>;
}

}  // namespace jmmvm::inline runtime
