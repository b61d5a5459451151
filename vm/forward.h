// The names of vm/'s main types, for headers that only point at them.
#pragma once

namespace jmmvm::inline vm {

class Heap;
class MethodWriter;
class Object;
class Array;
class ReferenceMaps;
class RootVisitor;
struct Class;
struct Field;
struct Method;

}  // namespace jmmvm::inline vm

// Classes and methods carry pointers to these for the runtime. Nothing in vm/ looks inside them.
namespace jmmvm::inline runtime {

class ClassLoader;
struct CallSite;
struct JavaThread;
struct NativeMethod;

}  // namespace jmmvm::inline runtime
