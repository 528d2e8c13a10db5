# Run by CPack on the staged tree, to name the packages that the .deb needs. CPack's own search would make MPI a
# requirement, and would miss netCDF and the compiler.
if(NOT CPACK_GENERATOR STREQUAL "DEB")
  return()
endif()

# Sets `result` to the packages of the system's libraries that the files link.
function(packages_linked_by result)
  # dpkg-shlibdeps wants a source package, and finds $ORIGIN only under a folder that has DEBIAN.
  file(WRITE ${CPACK_TOPLEVEL_DIRECTORY}/debian/control "")
  file(MAKE_DIRECTORY ${CPACK_TEMPORARY_DIRECTORY}/DEBIAN)
  execute_process(COMMAND dpkg-shlibdeps -O --ignore-missing-info --warnings=0 ${ARGN}
    WORKING_DIRECTORY ${CPACK_TOPLEVEL_DIRECTORY} OUTPUT_VARIABLE packages OUTPUT_STRIP_TRAILING_WHITESPACE
    COMMAND_ERROR_IS_FATAL ANY)
  file(REMOVE_RECURSE ${CPACK_TOPLEVEL_DIRECTORY}/debian ${CPACK_TEMPORARY_DIRECTORY}/DEBIAN)
  string(REPLACE "shlibs:Depends=" "" packages "${packages}")
  set(${result} "${packages}" PARENT_SCOPE)
endfunction()

file(GLOB_RECURSE binaries ${CPACK_TEMPORARY_DIRECTORY}/*.so.*)
packages_linked_by(libraries ${binaries} ${CPACK_TEMPORARY_DIRECTORY}/usr/bin/manychain)
# `manychain run` compiles the user's model.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "${libraries}, g++ (>= 4:12) | clang (>= 1:14)")

if(CPACK_MANYCHAIN_NETCDF_FILE)
  execute_process(COMMAND dpkg-query --search ${CPACK_MANYCHAIN_NETCDF_FILE} OUTPUT_VARIABLE owner ERROR_QUIET)
  string(REGEX REPLACE ":.*" "" CPACK_DEBIAN_PACKAGE_RECOMMENDS "${owner}")
endif()

file(GLOB_RECURSE mpi_module ${CPACK_TEMPORARY_DIRECTORY}/*/libmanychain_mpi.so)
if(mpi_module)
  packages_linked_by(libraries ${mpi_module})
  string(REGEX MATCH "[^ ,]*mpi[^,]*" CPACK_DEBIAN_PACKAGE_SUGGESTS "${libraries}")
endif()
