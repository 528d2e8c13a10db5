# Installs the library, the command, the headers and a package for find_package. The tree may be moved, to another
# machine too, so it carries xsimd's headers, and the two libraries that a system may lack.
include(CMakePackageConfigHelpers)

set(private_folder ${CMAKE_INSTALL_LIBDIR}/manychain)

# RUNPATH and not RPATH, so that LD_LIBRARY_PATH can still choose the CUDA runtime.
function(manychain_install target folder)
  cmake_path(ABSOLUTE_PATH folder BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE whole)
  cmake_path(ABSOLUTE_PATH CMAKE_INSTALL_LIBDIR BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE libraries)
  cmake_path(RELATIVE_PATH libraries BASE_DIRECTORY ${whole})
  set(paths "$ORIGIN/${libraries}" "$ORIGIN/${libraries}/manychain")
  if(SKBUILD)
    # NVIDIA's wheels lie beside ours, with NVRTC and a runtime to prefer. A wheel can hold no links.
    list(INSERT paths 1 "$ORIGIN/${libraries}/../../nvidia/cu${CUDAToolkit_VERSION_MAJOR}/lib")
    set_property(TARGET ${target} PROPERTY VERSION)
    set(namelink NAMELINK_SKIP)
  endif()
  set_target_properties(${target} PROPERTIES INSTALL_RPATH "${paths}")
  target_link_options(${target} PRIVATE LINKER:--enable-new-dtags)
  install(TARGETS ${target} ${ARGN} RUNTIME DESTINATION ${folder} LIBRARY DESTINATION ${folder} ${namelink})
endfunction()

# Copies an imported shared library, under the name that the loader asks for.
function(manychain_bundle target name)
  get_target_property(file ${target} LOCATION)
  file(REAL_PATH "${file}" file)
  if(file MATCHES "\\.so(\\.[0-9]+)*$")
    install(FILES ${file} DESTINATION ${private_folder} RENAME ${name})
  endif()
endfunction()

# Copies the first of the files that exists, as the licence of `name`.
function(manychain_bundle_licence name)
  file(GLOB found ${ARGN})
  if(found)
    list(GET found 0 file)
    file(REAL_PATH "${file}" file)
    install(FILES ${file} DESTINATION ${CMAKE_INSTALL_DOCDIR}/third-party RENAME ${name}.txt)
  elseif(NOT MANYCHAIN_NATIVE)
    message(WARNING "manychain: the licence of ${name} was not found. Add it before you pass a package on.")
  endif()
endfunction()

manychain_install(manychain ${CMAKE_INSTALL_LIBDIR} EXPORT manychain)
if(MANYCHAIN_COMMAND)
  manychain_install(manychain_cli ${CMAKE_INSTALL_BINDIR})
endif()
if(MANYCHAIN_HAS_MPI)
  manychain_install(manychain_mpi ${CMAKE_INSTALL_LIBDIR})
  set_target_properties(manychain_mpi PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
endif()
set(namelink NAMELINK_SKIP)  # nobody links to these
get_property(levels TARGET manychain PROPERTY MANYCHAIN_LEVELS)
foreach(level IN LISTS levels)
  manychain_install(manychain_at_${level} ${CMAKE_INSTALL_LIBDIR}/glibc-hwcaps/${level})
endforeach()
if(MANYCHAIN_HAS_CUDA AND NOT MANYCHAIN_NATIVE)
  manychain_install(manychain_cuda ${private_folder})
endif()

install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/manychain TYPE INCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/kernels DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/manychain)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC RENAME copyright)
install(FILES ${PROJECT_SOURCE_DIR}/README.md TYPE DOC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/examples TYPE DOC USE_SOURCE_PERMISSIONS)

get_target_property(xsimd_headers xsimd INTERFACE_INCLUDE_DIRECTORIES)
find_path(MANYCHAIN_XSIMD_HEADERS xsimd/xsimd.hpp HINTS ${xsimd_headers} REQUIRED)
install(DIRECTORY ${MANYCHAIN_XSIMD_HEADERS}/xsimd DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/manychain/third-party)
target_include_directories(manychain INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/manychain/third-party>)
manychain_bundle_licence(xsimd /usr/share/doc/libxsimd-dev/copyright /usr/share/licenses/xsimd*/LICENSE*)

if(fmt_target STREQUAL "fmt::fmt")
  string(REGEX MATCH "^[0-9]+" fmt_major ${fmt_VERSION})
  manychain_bundle(fmt::fmt libfmt.so.${fmt_major})
endif()
manychain_bundle_licence(fmt /usr/share/doc/libfmt-dev/copyright /usr/share/licenses/fmt*/LICENSE*)

# These are compiled in. Boost is too, but its licence asks for no notice with machine code.
manychain_bundle_licence(eigen /usr/share/doc/libeigen3-dev/copyright /usr/share/licenses/eigen*/COPYING.MPL2)
manychain_bundle_licence(nlohmann-json
  /usr/share/doc/nlohmann-json3-dev/copyright /usr/share/licenses/nlohmann*/LICENSE* /usr/share/licenses/json-devel/LICENSE*)
manychain_bundle_licence(utf8proc /usr/share/doc/libutf8proc-dev/copyright /usr/share/licenses/*utf8proc*/LICENSE*)
if(MANYCHAIN_COMMAND)
  manychain_bundle_licence(cli11 /usr/share/doc/libcli11-dev/copyright /usr/share/licenses/cli11*/LICENSE*)
endif()
if(MANYCHAIN_XBYAK_HEADERS AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  manychain_bundle_licence(xbyak /usr/share/doc/libxbyak-dev/copyright /usr/share/licenses/xbyak*/COPYRIGHT*)
endif()

if(MANYCHAIN_HAS_CUDA)
  manychain_bundle(CUDA::cudart libcudart.so.${CUDAToolkit_VERSION_MAJOR})
  manychain_bundle_licence(cuda-runtime
    ${CUDAToolkit_BIN_DIR}/../EULA.txt ${CUDAToolkit_BIN_DIR}/../dist-info/nvidia_cuda_runtime*/licenses/License.txt
    /usr/share/doc/cuda-cudart-${CUDAToolkit_VERSION_MAJOR}-*/copyright /usr/share/doc/libcudart*/copyright)
endif()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/manychain)
install(EXPORT manychain NAMESPACE manychain:: FILE manychain-targets.cmake DESTINATION ${package_folder})
configure_package_config_file(${CMAKE_CURRENT_LIST_DIR}/manychain-config.cmake.in package/manychain-config.cmake
  INSTALL_DESTINATION ${package_folder} NO_SET_AND_CHECK_MACRO)
write_basic_package_version_file(package/manychain-config-version.cmake COMPATIBILITY SameMajorVersion)
install(DIRECTORY ${PROJECT_BINARY_DIR}/package/ DESTINATION ${package_folder})
install(FILES ${CMAKE_CURRENT_LIST_DIR}/cuda20.cmake DESTINATION ${package_folder})
