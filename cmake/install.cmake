# Installs the library, the command, the headers and a package for find_package. The tree may be moved.
include(CMakePackageConfigHelpers)

# What a user's own kernels need, in the build tree too. By default GCC gives up on keeping a model's
# expressions in registers, and copies them instead. src/compile/toolchain.cpp has the same flags.
set(register_flags --param=sra-max-propagations=10000 --param=sra-max-scalarization-size-Ospeed=16384)
string(REPLACE ";" "," register_flags_for_nvcc "${register_flags}")
# cxx_std_20 does not reach CUDA sources.
set(no_cuda_standard $<NOT:$<BOOL:$<TARGET_PROPERTY:CUDA_STANDARD>>>)
target_compile_options(manychain INTERFACE
  $<$<COMPILE_LANGUAGE:CXX>:-fno-math-errno>
  "$<$<COMPILE_LANG_AND_ID:CXX,GNU>:${register_flags}>"
  "$<$<COMPILE_LANGUAGE:CUDA>:-Xcompiler=${register_flags_for_nvcc}>"
  $<$<COMPILE_LANGUAGE:CUDA>:--expt-relaxed-constexpr>
  $<$<AND:$<COMPILE_LANGUAGE:CUDA>,${no_cuda_standard}>:-std=c++20>)

# RUNPATH and not RPATH, so that LD_LIBRARY_PATH can still choose the CUDA runtime.
file(RELATIVE_PATH library_from_command ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(manychain_cli PROPERTIES INSTALL_RPATH "$ORIGIN/${library_from_command}")
if(MANYCHAIN_HAS_CUDA)
  set_target_properties(manychain PROPERTIES INSTALL_RPATH "${CUDAToolkit_LIBRARY_DIR}")
endif()
target_link_options(manychain PRIVATE LINKER:--enable-new-dtags)
target_link_options(manychain_cli PRIVATE LINKER:--enable-new-dtags)

install(TARGETS manychain EXPORT manychain)
install(TARGETS manychain_cli)
if(MANYCHAIN_HAS_MPI)
  set_target_properties(manychain_mpi PROPERTIES INSTALL_RPATH "$ORIGIN" INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS manychain_mpi LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
endif()
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/manychain TYPE INCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/kernels DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/manychain)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/manychain)
install(EXPORT manychain NAMESPACE manychain:: FILE manychain-targets.cmake DESTINATION ${package_folder})
configure_package_config_file(${CMAKE_CURRENT_LIST_DIR}/manychain-config.cmake.in package/manychain-config.cmake
  INSTALL_DESTINATION ${package_folder} NO_SET_AND_CHECK_MACRO)
write_basic_package_version_file(package/manychain-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${CMAKE_CURRENT_LIST_DIR}/cuda20.cmake ${CMAKE_CURRENT_LIST_DIR}/xsimd.cmake
  DESTINATION ${package_folder})
install(DIRECTORY ${PROJECT_BINARY_DIR}/package/ DESTINATION ${package_folder})
install(FILES ${CMAKE_CURRENT_LIST_DIR}/cuda20.cmake ${CMAKE_CURRENT_LIST_DIR}/xsimd.cmake
  DESTINATION ${package_folder})
