# Finds the compilers and libraries, and sets the flags that every target shares.
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

find_package(Threads REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(xsimd REQUIRED)
include(${CMAKE_CURRENT_LIST_DIR}/xsimd.cmake)
find_package(Boost 1.74 REQUIRED CONFIG)
find_package(fmt REQUIRED)
# A system's fmt is built by GCC, and Clang mangles one of its templates otherwise.
set(fmt_target fmt::fmt-header-only)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  set(fmt_target fmt::fmt)
endif()
find_package(nlohmann_json 3.10 REQUIRED)
find_package(ZLIB REQUIRED)

include(${CMAKE_CURRENT_LIST_DIR}/gpus.cmake)
set(MANYCHAIN_HAS_CUDA OFF)
set(MANYCHAIN_WHY_NO_CUDA "install the CUDA Toolkit and build again")
if(MANYCHAIN_CUDA)
  include(CheckLanguage)
  check_language(CUDA)
endif()
if(MANYCHAIN_CUDA AND CMAKE_CUDA_COMPILER)
  set(MANYCHAIN_HAS_CUDA ON)
  manychain_toolkit_architectures(MANYCHAIN_TOOLKIT_ARCHITECTURES)
  if(DEFINED CMAKE_CUDA_ARCHITECTURES OR DEFINED ENV{CUDAARCHS})
    # The builder has chosen.
  elseif(NOT MANYCHAIN_NATIVE)
    set(CMAKE_CUDA_ARCHITECTURES OFF CACHE STRING "CUDA architectures; OFF is all that the toolkit has")
  else()
    manychain_present_architectures("${MANYCHAIN_TOOLKIT_ARCHITECTURES}" served unserved)
    string(CONCAT lack "its CUDA Toolkit cannot serve a GPU of compute capability ${unserved}. "
      "7.0 and 7.2 need a build with CUDA 12, and nothing older will do")
    if(served)
      set(CMAKE_CUDA_ARCHITECTURES "${served}" CACHE STRING "CUDA architectures")
    else()
      set(MANYCHAIN_HAS_CUDA OFF)
      set(MANYCHAIN_WHY_NO_CUDA "${lack}")
    endif()
    if(unserved AND served)
      message(WARNING "manychain: this build leaves a GPU out: ${lack}.")
    elseif(unserved)
      message(WARNING "manychain: building for the CPU alone: ${lack}.")
    endif()
  endif()
endif()
if(MANYCHAIN_HAS_CUDA)
  # Shared, so that the PTX interpreter can stand in for it under the very binary that users get.
  set(CMAKE_CUDA_RUNTIME_LIBRARY Shared)
  enable_language(CUDA)
  include(${CMAKE_CURRENT_LIST_DIR}/cuda20.cmake)
  set(CMAKE_CUDA_STANDARD 20)
  set(CMAKE_CUDA_STANDARD_REQUIRED ON)
  find_package(CUDAToolkit 12 REQUIRED)
else()
  message(STATUS "manychain: building for the CPU alone")
endif()

add_library(manychain_flags INTERFACE)
target_compile_options(manychain_flags INTERFACE
  "$<$<COMPILE_LANGUAGE:CXX>:-Wall;-Wextra;-Wshadow;-fno-math-errno>"
  "$<$<COMPILE_LANGUAGE:CUDA>:--expt-relaxed-constexpr;-Xcompiler=-Wall,-Wextra>")
# -O3 costs half as much again to compile, and the kernels unroll their own loops. Tests spend
# their time in the library, so they are not optimised at all.
set(level $<IF:$<BOOL:$<TARGET_PROPERTY:MANYCHAIN_IS_TEST>>,-O0,$<IF:$<BOOL:${MANYCHAIN_SANITIZER}>,-O1,-O2>>)
# A parent project may have no build type.
target_compile_options(manychain_flags INTERFACE
  $<$<AND:$<OR:$<CONFIG:Release>,$<CONFIG:>>,$<COMPILE_LANGUAGE:CXX>>:${level}>)
target_compile_definitions(manychain_flags INTERFACE $<$<CONFIG:>:NDEBUG>)
if(MANYCHAIN_WERROR)
  target_compile_options(manychain_flags INTERFACE
    $<$<COMPILE_LANGUAGE:CXX>:-Werror>
    "$<$<COMPILE_LANGUAGE:CUDA>:-Werror=all-warnings;-Xcompiler=-Werror>")
endif()
if(MANYCHAIN_SANITIZER)
  # Link options reach the library itself only this way, since it has no sources of its own.
  add_compile_options(-fsanitize=${MANYCHAIN_SANITIZER} -fno-sanitize-recover=all -fno-omit-frame-pointer -g1)
  add_link_options(-fsanitize=${MANYCHAIN_SANITIZER})
endif()
if(MANYCHAIN_NATIVE)
  target_compile_options(manychain_flags INTERFACE $<$<COMPILE_LANGUAGE:CXX>:-march=native>)
endif()
target_compile_definitions(manychain_flags INTERFACE MANYCHAIN_HAS_CUDA=$<BOOL:${MANYCHAIN_HAS_CUDA}>)
target_include_directories(manychain_flags INTERFACE
  ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src ${PROJECT_BINARY_DIR}/include)
target_link_libraries(manychain_flags INTERFACE xsimd ${fmt_target} Threads::Threads)

# Code names the kernels <manychain/kernels/...>, which is where they are installed.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include/manychain)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/kernels ${PROJECT_BINARY_DIR}/include/manychain/kernels SYMBOLIC)
