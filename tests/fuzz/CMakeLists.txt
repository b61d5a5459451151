# The libFuzzer target: the class file parser, the verifier and the analyses of verified code, under ASan and UBSan.

if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
    message(FATAL_ERROR "JMMVM_FUZZ needs Clang. Run ./dev fuzz, or pass -DCMAKE_CXX_COMPILER=clang++-19.")
endif()

find_package(fmt REQUIRED)

set(vm ${PROJECT_SOURCE_DIR}/vm)
file(GLOB sources CONFIGURE_DEPENDS ${vm}/classfile/*.cpp ${vm}/bytecode/*.cpp ${vm}/verifier/*.cpp ${vm}/support/*.cpp)
list(FILTER sources EXCLUDE REGEX "_writer\\.cpp$")
add_executable(class_file_fuzzer class_file_fuzzer.cpp ${sources})
set_target_properties(class_file_fuzzer PROPERTIES CXX_STANDARD 20 RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR})
target_include_directories(class_file_fuzzer PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(class_file_fuzzer PRIVATE fmt::fmt)

set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
target_compile_definitions(class_file_fuzzer PRIVATE _GLIBCXX_ASSERTIONS)
target_compile_options(class_file_fuzzer PRIVATE -O1 -gline-tables-only ${sanitizers})
target_link_options(class_file_fuzzer PRIVATE ${sanitizers})
