# A project that builds manychain as a part of itself, with the sources of examples/linking.
cmake_minimum_required(VERSION 3.22)
project(fetching LANGUAGES CXX)

include(FetchContent)
FetchContent_Declare(manychain GIT_REPOSITORY ${REPOSITORY} GIT_TAG ${COMMIT})
FetchContent_MakeAvailable(manychain)

add_executable(on_cpu on_cpu.cpp)
target_link_libraries(on_cpu PRIVATE manychain::manychain)
target_compile_options(on_cpu PRIVATE -O2 -march=native)
