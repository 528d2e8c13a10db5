manychain_part(team SOURCES launcher.cpp post_office.cpp team.cpp threads.cpp watcher.cpp LINK ${CMAKE_DL_LIBS})

# Loaded only under mpirun, so that no other run pays for MPI's libraries.
if(MANYCHAIN_HAS_MPI)
  add_library(manychain_mpi MODULE)
  manychain_configure(manychain_mpi SEPARATE mpi_module.cpp LINK manychain MPI::MPI_CXX)
  set_target_properties(manychain_mpi PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/src)
endif()
