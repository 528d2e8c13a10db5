find_package(CLI11 2.1 REQUIRED)

add_executable(manychain_cli)
manychain_configure(manychain_cli
  SOURCES analyses.cpp main.cpp plan_printing.cpp printing.cpp progress.cpp sampling_commands.cpp sheet.cpp signals.cpp subject.cpp
    summary_command.cpp
  SEPARATE arguments.cpp
  LINK manychain::manychain CLI11::CLI11)
target_compile_definitions(manychain_cli PRIVATE MANYCHAIN_VERSION="${PROJECT_VERSION}")
set_target_properties(manychain_cli PROPERTIES OUTPUT_NAME manychain RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# Parsing takes microseconds, and optimising CLI11 would only slow the build.
set_source_files_properties(arguments.cpp PROPERTIES COMPILE_OPTIONS -O0)
if(MANYCHAIN_HAS_MPI)
  add_dependencies(manychain_cli manychain_mpi)
endif()
