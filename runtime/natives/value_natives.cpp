// What only the VM can see of a value: an object's class, a string's interned twin, a floating-point number's bits.
#include <bit>

#include "runtime/natives/builtins.h"
#include "runtime/values/strings.h"
#include "vm/objects/class.h"

namespace jmmvm::inline runtime {
namespace {

Object* get_class(const Object* self) { return self->klass().mirror; }

Object* intern(Object* self) { return intern_string(self); }

template <typename To, typename From>
To same_bits(From value) {
    return std::bit_cast<To>(value);
}

const Builtins kObjectNatives{"java/lang/Object", {builtin<get_class>("getClass")}};

const Builtins kStringNatives{"java/lang/String", {builtin<intern>("intern")}};

const Builtins kFloatNatives{"java/lang/Float",
                             {
                                 builtin<same_bits<int32_t, float>>("floatToRawIntBits"),
                                 builtin<same_bits<float, int32_t>>("intBitsToFloat"),
                             }};

const Builtins kDoubleNatives{"java/lang/Double",
                              {
                                  builtin<same_bits<int64_t, double>>("doubleToRawLongBits"),
                                  builtin<same_bits<double, int64_t>>("longBitsToDouble"),
                              }};

}  // namespace
}  // namespace jmmvm::inline runtime
