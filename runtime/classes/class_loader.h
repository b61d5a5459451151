// The VM's side of a class loader: the classes that it has defined or been asked for (JVMS 5.3).
// Nothing here reaches a safepoint.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "runtime/values/handles.h"
#include "vm/objects/class.h"

namespace jmmvm::inline runtime {

class ClassLoader {
public:
    explicit ClassLoader(Object* loader_object);
    ClassLoader(const ClassLoader&) = delete;
    ClassLoader& operator=(const ClassLoader&) = delete;
    ~ClassLoader();

    static ClassLoader& boot();
    static ClassLoader& of(Object* loader_object);  // Null means the boot loader.

    Handle<> object() const { return object_; }
    bool is_boot() const { return object_.is_null(); }
    // The boot or the platform loader, whose classes may use the JDK's internal annotations.
    bool is_privileged() const;

    Class* find(std::string_view name) const;
    // Records this loader as an initiating loader of the class. Returns the class that now has the name, which is
    // another one if that came first.
    Class& record(Class& klass);

    // As error messages name it: "'app'", "'bootstrap'", "com.example.Loader @1b6d3586".
    std::string description() const;

private:
    struct Table;
    Handle<> object_;
    std::unique_ptr<Table> table_;
};

// Every class there is, hidden, array and primitive ones too, newest first through Class::previously_loaded. The list
// shrinks only in a collection, so a running thread may walk it without a lock.
Class* newest_class();
void add_to_all_classes(Class& klass);
void remove_from_all_classes(bool (*is_dead)(const Class&));  // The world must be stopped.

// Whether the class belongs to the program, not to the JDK or the VM.
bool is_program_class(const Class& klass);

}  // namespace jmmvm::inline runtime
