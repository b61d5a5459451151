// The switch interpreter: fetch an opcode, do what JVMS 6.5 says, repeat. It is the readable reference for the template
// interpreter, and it is a template over how memory behaves (runtime/memory/memory_access.h).
#pragma once

#include <functional>

#include "interp/activation.h"
#include "interp/arithmetic_instructions.h"
#include "interp/branch_instructions.h"
#include "interp/call_instructions.h"
#include "interp/memory_instructions.h"
#include "interp/object_instructions.h"
#include "interp/stack_instructions.h"
#include "vm/support/check.h"

// Where several cases share their code, GCC would cut the jump table into pieces with bit tests between them.
#if __has_cpp_attribute(gnu::optimize)
#define JMMVM_ONE_JUMP_TABLE [[gnu::optimize("no-bit-tests")]]
#else
#define JMMVM_ONE_JUMP_TABLE
#endif

namespace jmmvm::interp {

template <typename Memory>
JMMVM_INLINE Step execute(Activation& a) {
    using enum Opcode;
    // clang-format off
    switch (a.opcode()) {
        // Constants
        case nop: return a.next();
        case aconst_null: return push_constant(a, nullptr);
        case iconst_m1: return push_constant(a, -1);
        case iconst_0: return push_constant(a, 0);
        case iconst_1: return push_constant(a, 1);
        case iconst_2: return push_constant(a, 2);
        case iconst_3: return push_constant(a, 3);
        case iconst_4: return push_constant(a, 4);
        case iconst_5: return push_constant(a, 5);
        case lconst_0: return push_constant(a, int64_t{0});
        case lconst_1: return push_constant(a, int64_t{1});
        case fconst_0: return push_constant(a, 0.0F);
        case fconst_1: return push_constant(a, 1.0F);
        case fconst_2: return push_constant(a, 2.0F);
        case dconst_0: return push_constant(a, 0.0);
        case dconst_1: return push_constant(a, 1.0);
        case bipush: return push_constant(a, read_s1(a.pc + 1), 2);
        case sipush: return push_constant(a, read_s2(a.pc + 1), 3);
        case ldc: return load_constant<1>(a, a.u1(), 2);
        case ldc_w: return load_constant<1>(a, a.u2(), 3);
        case ldc2_w: return load_constant<2>(a, a.u2(), 3);

        // Local variables
        case iload: case fload: case aload: return load_local<1>(a, a.u1(), 2);
        case iload_0: case fload_0: case aload_0: return load_local<1>(a, 0);
        case iload_1: case fload_1: case aload_1: return load_local<1>(a, 1);
        case iload_2: case fload_2: case aload_2: return load_local<1>(a, 2);
        case iload_3: case fload_3: case aload_3: return load_local<1>(a, 3);
        case lload: case dload: return load_local<2>(a, a.u1(), 2);
        case lload_0: case dload_0: return load_local<2>(a, 0);
        case lload_1: case dload_1: return load_local<2>(a, 1);
        case lload_2: case dload_2: return load_local<2>(a, 2);
        case lload_3: case dload_3: return load_local<2>(a, 3);
        case istore: case fstore: case astore: return store_local<1>(a, a.u1(), 2);
        case istore_0: case fstore_0: case astore_0: return store_local<1>(a, 0);
        case istore_1: case fstore_1: case astore_1: return store_local<1>(a, 1);
        case istore_2: case fstore_2: case astore_2: return store_local<1>(a, 2);
        case istore_3: case fstore_3: case astore_3: return store_local<1>(a, 3);
        case lstore: case dstore: return store_local<2>(a, a.u1(), 2);
        case lstore_0: case dstore_0: return store_local<2>(a, 0);
        case lstore_1: case dstore_1: return store_local<2>(a, 1);
        case lstore_2: case dstore_2: return store_local<2>(a, 2);
        case lstore_3: case dstore_3: return store_local<2>(a, 3);
        case iinc: return increment_local(a, a.u1(), read_s1(a.pc + 2), 3);
        case wide: return widen_next(a);

        // The operand stack
        case pop: return discard(a, 1);
        case pop2: return discard(a, 2);
        case dup: return duplicate<1, 0>(a);
        case dup_x1: return duplicate<1, 1>(a);
        case dup_x2: return duplicate<1, 2>(a);
        case dup2: return duplicate<2, 0>(a);
        case dup2_x1: return duplicate<2, 1>(a);
        case dup2_x2: return duplicate<2, 2>(a);
        case swap: return swap_top(a);

        // Arithmetic
        case iadd: return binary<int32_t, std::plus<>>(a);
        case ladd: return binary<int64_t, std::plus<>>(a);
        case fadd: return binary<float, std::plus<>>(a);
        case dadd: return binary<double, std::plus<>>(a);
        case isub: return binary<int32_t, std::minus<>>(a);
        case lsub: return binary<int64_t, std::minus<>>(a);
        case fsub: return binary<float, std::minus<>>(a);
        case dsub: return binary<double, std::minus<>>(a);
        case imul: return binary<int32_t, std::multiplies<>>(a);
        case lmul: return binary<int64_t, std::multiplies<>>(a);
        case fmul: return binary<float, std::multiplies<>>(a);
        case dmul: return binary<double, std::multiplies<>>(a);
        case idiv: return divide<int32_t, DivisionResult::kQuotient>(a);
        case ldiv: return divide<int64_t, DivisionResult::kQuotient>(a);
        case fdiv: return binary<float, std::divides<>>(a);
        case ddiv: return binary<double, std::divides<>>(a);
        case irem: return divide<int32_t, DivisionResult::kRemainder>(a);
        case lrem: return divide<int64_t, DivisionResult::kRemainder>(a);
        case frem: return binary<float, FloatingRemainder>(a);
        case drem: return binary<double, FloatingRemainder>(a);
        case ineg: return negate<int32_t>(a);
        case lneg: return negate<int64_t>(a);
        case fneg: return negate<float>(a);
        case dneg: return negate<double>(a);
        case ishl: return shift<int32_t, Shift::kLeft>(a);
        case lshl: return shift<int64_t, Shift::kLeft>(a);
        case ishr: return shift<int32_t, Shift::kRight>(a);
        case lshr: return shift<int64_t, Shift::kRight>(a);
        case iushr: return shift<int32_t, Shift::kRightUnsigned>(a);
        case lushr: return shift<int64_t, Shift::kRightUnsigned>(a);
        case iand: return binary<int32_t, std::bit_and<>>(a);
        case land: return binary<int64_t, std::bit_and<>>(a);
        case ior: return binary<int32_t, std::bit_or<>>(a);
        case lor: return binary<int64_t, std::bit_or<>>(a);
        case ixor: return binary<int32_t, std::bit_xor<>>(a);
        case lxor: return binary<int64_t, std::bit_xor<>>(a);

        // Conversions and comparisons
        case i2l: return convert<int32_t, int64_t>(a);
        case i2f: return convert<int32_t, float>(a);
        case i2d: return convert<int32_t, double>(a);
        case l2i: return convert<int64_t, int32_t>(a);
        case l2f: return convert<int64_t, float>(a);
        case l2d: return convert<int64_t, double>(a);
        case f2i: return convert<float, int32_t>(a);
        case f2l: return convert<float, int64_t>(a);
        case f2d: return convert<float, double>(a);
        case d2i: return convert<double, int32_t>(a);
        case d2l: return convert<double, int64_t>(a);
        case d2f: return convert<double, float>(a);
        case i2b: return convert<int32_t, int8_t>(a);
        case i2c: return convert<int32_t, char16_t>(a);
        case i2s: return convert<int32_t, int16_t>(a);
        case lcmp: return compare<int64_t>(a);
        case fcmpl: return compare<float, -1>(a);
        case fcmpg: return compare<float, 1>(a);
        case dcmpl: return compare<double, -1>(a);
        case dcmpg: return compare<double, 1>(a);

        // Branches
        case ifeq: return jump_if(a, a.pop<int32_t>() == 0);
        case ifne: return jump_if(a, a.pop<int32_t>() != 0);
        case iflt: return jump_if(a, a.pop<int32_t>() < 0);
        case ifge: return jump_if(a, a.pop<int32_t>() >= 0);
        case ifgt: return jump_if(a, a.pop<int32_t>() > 0);
        case ifle: return jump_if(a, a.pop<int32_t>() <= 0);
        case if_icmpeq: return compare_and_jump<int32_t, std::equal_to<>>(a);
        case if_icmpne: return compare_and_jump<int32_t, std::not_equal_to<>>(a);
        case if_icmplt: return compare_and_jump<int32_t, std::less<>>(a);
        case if_icmpge: return compare_and_jump<int32_t, std::greater_equal<>>(a);
        case if_icmpgt: return compare_and_jump<int32_t, std::greater<>>(a);
        case if_icmple: return compare_and_jump<int32_t, std::less_equal<>>(a);
        case if_acmpeq: return compare_and_jump<Object*, std::equal_to<>>(a);
        case if_acmpne: return compare_and_jump<Object*, std::not_equal_to<>>(a);
        case ifnull: return jump_if(a, a.pop<Object*>() == nullptr);
        case ifnonnull: return jump_if(a, a.pop<Object*>() != nullptr);
        case goto_: return jump(a, read_s2(a.pc + 1));
        case goto_w: return jump(a, read_s4(a.pc + 1));
        case tableswitch: case lookupswitch: return jump_by_table(a);
        case jsr: case jsr_w: case ret: fatal("linking has left a subroutine in the code");

        // Fields and arrays
        case getstatic: return get_field<Memory, getstatic>(a);
        case getfield: return get_field<Memory, getfield>(a);
        case putstatic: return put_field<Memory, putstatic>(a);
        case putfield: return put_field<Memory, putfield>(a);
        case iaload: return load_element<Memory, int32_t>(a);
        case laload: return load_element<Memory, int64_t>(a);
        case faload: return load_element<Memory, float>(a);
        case daload: return load_element<Memory, double>(a);
        case aaload: return load_element<Memory, Object*>(a);
        case baload: return load_element<Memory, int8_t>(a);
        case caload: return load_element<Memory, char16_t>(a);
        case saload: return load_element<Memory, int16_t>(a);
        case iastore: return store_element<Memory, int32_t>(a);
        case lastore: return store_element<Memory, int64_t>(a);
        case fastore: return store_element<Memory, float>(a);
        case dastore: return store_element<Memory, double>(a);
        case aastore: return store_element<Memory, Object*>(a);
        case bastore: return store_element<Memory, int8_t>(a);
        case castore: return store_element<Memory, char16_t>(a);
        case sastore: return store_element<Memory, int16_t>(a);
        case arraylength: return array_length(a);

        // Objects
        case new_: return new_instance<Memory>(a);
        case newarray: return new_primitive_array<Memory>(a);
        case anewarray: return new_reference_array<Memory>(a);
        case multianewarray: return new_multi_array<Memory>(a);
        case checkcast: return check_cast<Memory>(a);
        case instanceof: return instance_of(a);
        case monitorenter: return use_monitor<monitor_enter>(a);
        case monitorexit: return use_monitor<monitor_exit>(a);
        case athrow: return throw_top(a);

        // Calls and returns
        case invokevirtual: return invoke<Memory, invokevirtual>(a);
        case invokespecial: return invoke<Memory, invokespecial>(a);
        case invokestatic: return invoke<Memory, invokestatic>(a);
        case invokeinterface: return invoke<Memory, invokeinterface>(a);
        case invokedynamic: return invoke_site(a);
        case ireturn: return return_value<Memory, int32_t>(a);
        case lreturn: return return_value<Memory, int64_t>(a);
        case freturn: return return_value<Memory, float>(a);
        case dreturn: return return_value<Memory, double>(a);
        case areturn: return return_value<Memory, Object*>(a);
        case return_: return return_void<Memory>(a);
    }
    // clang-format on
    __builtin_unreachable();  // The verifier has rejected every other byte.
}

// Runs a frame that C++ has built, and all that it calls. False if it ends by an exception.
template <typename Memory>
JMMVM_ONE_JUMP_TABLE bool interpret(JavaThread& thread, Frame* first) {
    Activation a{thread};
    Step step = enter_frame(a, first);
    while (true) {
        while (step == Step::kContinue) {
            a.frame->pc = a.pc;
            step = execute<Memory>(a);
        }
        if (step == Step::kLeave) return true;
        if (!unwind_to_handler(thread)) return false;

        // JVMS 2.10: a handler starts with only the exception on its operand stack.
        a.switch_to(thread.top_frame);
        a.pc = a.frame->pc;
        a.sp = a.frame->slots() + a.method().code->max_locals;
        a.push(take_pending_exception(thread));
        step = Step::kContinue;
    }
}

}  // namespace jmmvm::interp
