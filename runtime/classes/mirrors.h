// The java.lang.Class object of each class.
#pragma once

#include "runtime/jdk/known.h"
#include "runtime/values/handles.h"
#include "runtime/values/result.h"

namespace jmmvm::inline runtime {

inline Handle<> mirror_of(const Class& klass) { return Handle<>(&klass.mirror); }

inline const KnownField<Object*> kMirrorModule{"java/lang/Class", "module"};
inline const KnownField<Object*> kMirrorProtectionDomain{"java/lang/Class", "vmProtectionDomain"};
inline const KnownField<Object*> kMirrorSigners{"java/lang/Class", "vmSigners"};

// Makes klass.mirror, with its static fields at their ConstantValues, and adds the class to the list of all classes.
Result<> create_mirror(JavaThread& thread, Class& klass, Handle<> protection_domain = {}, Handle<> class_data = {});

// Once Class, String and byte[] exist: makes the mirrors that create_mirror has had to put off.
Result<> create_first_mirrors(JavaThread& thread);

}  // namespace jmmvm::inline runtime
