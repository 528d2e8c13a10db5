find_package(CLI11 2.1 REQUIRED)

# The commands and their options, which both programs below have.
add_library(manychain_usage OBJECT)
manychain_configure(manychain_usage SEPARATE arguments.cpp usage.cpp LINK CLI11::CLI11)
target_compile_definitions(manychain_usage PUBLIC MANYCHAIN_VERSION="${PROJECT_VERSION}")
# Parsing takes microseconds, and optimising CLI11 would only slow the build.
set_source_files_properties(arguments.cpp PROPERTIES COMPILE_OPTIONS -O0)

# What a request refers to, which the Python package needs too.
add_library(manychain_requests OBJECT)
manychain_configure(manychain_requests SOURCES program.cpp request_files.cpp resumed.cpp subject.cpp)

add_executable(manychain_cli)
manychain_configure(manychain_cli
  SOURCES analyses.cpp analysis_commands.cpp check_command.cpp ending.cpp heading.cpp main.cpp printing.cpp progress.cpp
    sampling_commands.cpp sheet.cpp signals.cpp summary_command.cpp
    gpu_test/command.cpp gpu_test/runner.cpp gpu_test/trials.cpp
  LINK manychain_requests manychain_usage manychain::manychain)
set_target_properties(manychain_cli PROPERTIES OUTPUT_NAME manychain RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(MANYCHAIN_HAS_MPI)
  add_dependencies(manychain_cli manychain_mpi)
endif()

# The build runs a program to write the man page and the completions, and a sanitizer could stop it.
if(MANYCHAIN_SANITIZER OR CMAKE_CROSSCOMPILING)
  return()
endif()
add_executable(manychain_reference)
manychain_configure(manychain_reference SOURCES reference/completions.cpp reference/main.cpp reference/man_page.cpp
  LINK manychain_usage manychain::manychain)
set(pages ${PROJECT_BINARY_DIR}/reference)
file(MAKE_DIRECTORY ${pages})
add_custom_command(TARGET manychain_reference POST_BUILD COMMAND manychain_reference WORKING_DIRECTORY ${pages}
  BYPRODUCTS ${pages}/manychain.1 ${pages}/manychain.bash ${pages}/_manychain ${pages}/manychain.fish)
# So that whoever has built the command can install it.
add_dependencies(manychain_cli manychain_reference)

if(NOT MANYCHAIN_INSTALL)
  return()
endif()
install(FILES ${pages}/manychain.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${pages}/manychain.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME manychain)
install(FILES ${pages}/manychain.fish DESTINATION ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d)
# Debian's zsh looks in vendor-completions under /usr, and any zsh in site-functions under /usr/local.
install(FILES ${pages}/_manychain DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions)
install(FILES ${pages}/_manychain DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/site-functions)
