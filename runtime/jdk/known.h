// Boot classes, fields and methods that the VM uses by name. Declare one as a constant beside the code that needs it:
//
//     const KnownField<int32_t> kPriority{"java/lang/Thread", "priority"};
//
// It is looked up on first use, by its name in JDK 17, which release.h follows to later JDKs. A missing one is fatal.
#pragma once

#include <atomic>
#include <cstdint>
#include <string_view>

#include "runtime/values/result.h"
#include "vm/forward.h"
#include "vm/objects/class.h"
#include "vm/objects/object.h"

namespace jmmvm::inline runtime {

class KnownClass {
public:
    constexpr explicit KnownClass(std::string_view name) : name_(name) {}

    Result<Class*> load(JavaThread& thread) const;
    Result<Class*> initialize(JavaThread& thread) const;
    Class* if_loaded() const;
    // For a class that is surely loaded: one of core_classes(), or one whose instance or method is at hand.
    Class& get() const;

private:
    std::string_view name_;
    mutable std::atomic<Class*> class_ = nullptr;
};

// The class must be loaded by the time of the first use. Finds injected fields too. Reaches no safepoint.
class KnownFieldBase {
public:
    constexpr KnownFieldBase(std::string_view class_name, std::string_view name) : holder_(class_name), name_(name) {}

    uint32_t offset() const {
        const uint32_t known = offset_.load(std::memory_order_relaxed);
        return known != 0 ? known : find_offset();
    }

protected:
    Object* statics() const { return holder_.get().mirror; }

private:
    uint32_t find_offset() const;

    KnownClass holder_;
    std::string_view name_;
    mutable std::atomic<uint32_t> offset_ = 0;
};

template <typename T>
class KnownField : public KnownFieldBase {
public:
    using KnownFieldBase::KnownFieldBase;

    T get(const Object* object) const { return object->get<T>(offset()); }
    void set(Object* object, T value) const { object->set<T>(offset(), value); }
    T get_static() const { return get(statics()); }
    void set_static(T value) const { set(statics(), value); }
};

class KnownMethod {
public:
    constexpr KnownMethod(std::string_view class_name, std::string_view name, std::string_view descriptor)
        : holder_(class_name), name_(name), descriptor_(descriptor) {}

    // Loads and initialises the class, which must declare the method itself. An empty descriptor matches any.
    Result<Method*> resolve(JavaThread& thread) const;

private:
    KnownClass holder_;
    std::string_view name_;
    std::string_view descriptor_;
    mutable std::atomic<Method*> method_ = nullptr;
};

}  // namespace jmmvm::inline runtime
