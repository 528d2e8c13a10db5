# The extension manychain._native. In a build folder, python/ holds a package that can be imported as it is.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(manychain_python NB_STATIC NB_SUPPRESS_WARNINGS NOMINSIZE)
manychain_configure(manychain_python
  SOURCES native/runs.cpp native/analyses.cpp native/functions.cpp native/inputs.cpp native/module.cpp native/results.cpp
  LINK manychain_requests manychain_usage manychain::manychain $<TARGET_NAME_IF_EXISTS:CUDA::cudart>)
set(package ${CMAKE_CURRENT_BINARY_DIR}/manychain)
set_target_properties(manychain_python PROPERTIES OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY ${package})
# Only the project's own sources are linted.
set_target_properties(nanobind-static PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

if(SKBUILD)
  manychain_install(manychain_python .)
  manychain_bundle_licence(nanobind ${nanobind_ROOT}/../../nanobind-*.dist-info/licenses/LICENSE)
  # nanobind compiles it in. The header opens with the notice.
  manychain_bundle_licence(robin-map ${nanobind_ROOT}/../ext/robin_map/include/tsl/robin_map.h)
  return()
endif()
file(MAKE_DIRECTORY ${package})
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/manychain manychain/*.py manychain/*.pyi)
foreach(module IN LISTS modules)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/manychain/${module} ${package}/${module} SYMBOLIC)
endforeach()
