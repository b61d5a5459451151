# Fuzzes the class file parser, the verifier and the analyses of verified code under ASan and UBSan. It is a project of
# its own because it needs Clang (Debian's clang-19 and libclang-rt-19-dev):
#
#   cmake -S tests/fuzz -B build/fuzz -DCMAKE_CXX_COMPILER=clang++-19 && cmake --build build/fuzz
#   build/fuzz/class_file_fuzzer -max_total_time=1200 -max_len=4096 FOLDER
#
# Seed FOLDER with small class files, old ones with subroutines among them. The fuzzer adds its own finds to it.
cmake_minimum_required(VERSION 3.25)
project(jmmvm_fuzz LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(root ${PROJECT_SOURCE_DIR}/../..)
find_package(fmt REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS ${root}/vm/classfile/*.cpp ${root}/vm/bytecode/*.cpp ${root}/vm/verifier/*.cpp)
list(FILTER sources EXCLUDE REGEX "_writer\\.cpp$")
add_executable(class_file_fuzzer class_file_fuzzer.cpp ${root}/vm/support/check.cpp ${root}/vm/support/unicode.cpp ${sources})
target_include_directories(class_file_fuzzer PRIVATE ${root})
target_link_libraries(class_file_fuzzer PRIVATE fmt::fmt)

set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
target_compile_definitions(class_file_fuzzer PRIVATE _GLIBCXX_ASSERTIONS)
target_compile_options(class_file_fuzzer PRIVATE -O1 -gline-tables-only ${sanitizers})
target_link_options(class_file_fuzzer PRIVATE ${sanitizers})
