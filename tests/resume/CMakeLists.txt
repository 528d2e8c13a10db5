manychain_test(resume
  SOURCES archive_test.cpp faults_test.cpp folder_test.cpp formats_test.cpp forms_test.cpp kill_test.cpp
    kinds_test.cpp
    large_warmup_test.cpp memory_test.cpp repeating_test.cpp sharing_test.cpp steps_test.cpp users_tiles_test.cpp
  LINK manychain ZLIB::ZLIB)
target_compile_definitions(resume_tests PRIVATE MANYCHAIN_COMMAND="$<TARGET_FILE:manychain_cli>")
add_dependencies(resume_tests manychain_cli)

if(MANYCHAIN_HAS_MPI)
  add_executable(mpi_caller)
  manychain_configure(mpi_caller SEPARATE mpi_caller.cpp LINK manychain MPI::MPI_CXX)
  set_target_properties(mpi_caller PROPERTIES MANYCHAIN_IS_TEST ON)
  add_library(rank_holds MODULE)
  manychain_configure(rank_holds SEPARATE rank_holds.cpp LINK MPI::MPI_CXX)
  set_target_properties(rank_holds PROPERTIES MANYCHAIN_IS_TEST ON)
  add_dependencies(resume_tests mpi_caller rank_holds)
  target_compile_definitions(resume_tests PRIVATE MANYCHAIN_RANK_HOLDS="$<TARGET_FILE:rank_holds>"
    MANYCHAIN_MPIRUN="${MPIEXEC_EXECUTABLE}" MANYCHAIN_MPI_CALLER="$<TARGET_FILE:mpi_caller>")
endif()
