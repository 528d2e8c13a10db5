set(sources analysis_test.cpp batched_prior_test.cpp batched_test.cpp builder_test.cpp data_test.cpp diagnostics_test.cpp generated_test.cpp
  modes_test.cpp regression_test.cpp
  run_test.cpp sample_test.cpp samplers_test.cpp solving_test.cpp stan_test.cpp vocabulary_test.cpp)
set(libraries manychain::manychain)
if(MANYCHAIN_HAS_CUDA)
  list(APPEND sources cuda_test.cpp)
  list(APPEND libraries CUDA::cudart)
endif()
if(MANYCHAIN_HAS_MPI)
  list(APPEND sources mpi_test.cpp)
  list(APPEND libraries MPI::MPI_CXX)
endif()
list(TRANSFORM sources PREPEND library/)
# Unoptimised, the models' kernels would take minutes to run. A linked target's flag comes last, and wins.
add_library(promises_flags INTERFACE)
target_compile_options(promises_flags INTERFACE -Og)
manychain_test(promises SOURCES ${sources} LINK ${libraries} promises_flags)

find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)
add_test(NAME Promise.TheCommand COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/command/check.py)
set(environment MANYCHAIN_COMMAND=set:$<TARGET_FILE:manychain_cli> XDG_CACHE_HOME=set:${PROJECT_BINARY_DIR}/test-cache
  MANYCHAIN_HAS_CUDA=set:$<BOOL:${MANYCHAIN_HAS_CUDA}> MANYCHAIN_HAS_NETCDF=set:$<BOOL:${MANYCHAIN_HAS_NETCDF}>)
# The interpreter stands in for a GPU even where there is one, so that these runs are the same everywhere.
if(TARGET gpuemu)
  list(APPEND environment GPUEMU=set:1 LD_LIBRARY_PATH=path_list_prepend:$<TARGET_FILE_DIR:gpuemu>)
endif()
set_tests_properties(Promise.TheCommand PROPERTIES ENVIRONMENT_MODIFICATION "${environment}" TIMEOUT 1800)
