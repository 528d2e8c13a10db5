# How a folder of sources or of tests becomes a target.

# The sources of a target compile as one unit: most of a file's cost, in the compiler and in
# clang-tidy, is its third-party headers. SEPARATE names those that are better off alone.
function(manychain_configure target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;SEPARATE;CUDA;LINK")
  target_sources(${target} PRIVATE ${arg_SOURCES} ${arg_SEPARATE})
  if(MANYCHAIN_HAS_CUDA AND arg_CUDA)
    target_sources(${target} PRIVATE ${arg_CUDA})
    target_link_libraries(${target} PRIVATE CUDA::cudart)
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  if(arg_SEPARATE OR arg_CUDA)
    set_source_files_properties(${arg_SEPARATE} ${arg_CUDA} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  endif()
  target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:manychain_flags> ${arg_LINK})
  # Eigen's AVX-512 code doubles the compile time, and gains little on small matrices. All its users must agree
  # on this: it sets their matrices' alignment, and the linker keeps one copy of each template for all of them.
  if("Eigen3::Eigen" IN_LIST arg_LINK AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    target_compile_options(${target} PRIVATE -mno-avx512f)
  endif()
endfunction()

# A part of the library: the objects manychain_NAME.
function(manychain_part name)
  add_library(manychain_${name} OBJECT)
  manychain_configure(manychain_${name} ${ARGN})
  target_link_libraries(manychain PRIVATE $<BUILD_INTERFACE:manychain_${name}>)
  set_property(TARGET manychain APPEND PROPERTY MANYCHAIN_PARTS ${name})
endfunction()

if(MANYCHAIN_TESTS)
  # Programs that only slow tests need. The default build leaves them out.
  add_custom_target(slow_tests)
endif()

# The GoogleTest program NAME_tests. A test with "Cuda" in its name is labelled cuda, and runs on a
# GPU or else on the interpreter. One with "Slow" in its name, or listed in tests/CMakeLists.txt, is
# labelled slow.
function(manychain_test name)
  add_executable(${name}_tests)
  manychain_configure(${name}_tests ${ARGN})
  set_target_properties(${name}_tests PROPERTIES MANYCHAIN_IS_TEST ON)
  # A test's own kernels are optimised as a user's would be.
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;SEPARATE;CUDA;LINK")
  set_source_files_properties(${arg_SEPARATE} PROPERTIES COMPILE_OPTIONS -O2)
  target_link_libraries(${name}_tests PRIVATE test_main GTest::gmock)
  target_include_directories(${name}_tests PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_compile_definitions(${name}_tests PRIVATE MANYCHAIN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  gtest_discover_tests(${name}_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 120 NO_PRETTY_VALUES
    TEST_LIST ${name}_test_names PROPERTIES TIMEOUT 1800)

  set(interpreter "")
  if(TARGET gpuemu)
    get_target_property(interpreter gpuemu LIBRARY_OUTPUT_DIRECTORY)
    # Only a program with kernels of its own, or with the whole library, has to wait for it.
    if("CUDA" IN_LIST ARGN OR "manychain" IN_LIST ARGN OR "manychain::manychain" IN_LIST ARGN)
      add_dependencies(${name}_tests gpuemu)
    endif()
  endif()

  # The names are known only once ctest has listed them, so ctest runs this script after that.
  file(CONFIGURE OUTPUT ${name}_labels.cmake @ONLY CONTENT [[
foreach(test IN LISTS @name@_test_names)
  set(labels "")
  if(test MATCHES "Slow|@slow_test_pattern@")
    list(APPEND labels slow)
  endif()
  if(test MATCHES "Cuda")
    list(APPEND labels cuda)
    if(NOT DEFINED gpus)
      execute_process(COMMAND nvidia-smi --list-gpus OUTPUT_VARIABLE gpus ERROR_QUIET)
    endif()
    if(NOT "${gpus}" MATCHES "GPU [0-9]" AND NOT "@interpreter@" STREQUAL "")
      set_tests_properties("${test}" PROPERTIES
        ENVIRONMENT_MODIFICATION "GPUEMU=set:1;LD_LIBRARY_PATH=path_list_prepend:@interpreter@")
    endif()
  endif()
  set_tests_properties("${test}" PROPERTIES LABELS "${labels}")
endforeach()
]])
  set_property(DIRECTORY APPEND PROPERTY TEST_INCLUDE_FILES ${CMAKE_CURRENT_BINARY_DIR}/${name}_labels.cmake)
endfunction()
