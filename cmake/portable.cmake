# With MANYCHAIN_NATIVE off, the library runs on any processor of its kind, and on any GPU that the toolkit knows.

# Sets `result` to nvcc's flags for each major architecture. All are assembled from the PTX of the oldest, which
# is the one that the tests interpret, and the one that a later GPU's driver compiles.
function(manychain_flags_for_all_gpus result)
  execute_process(COMMAND ${CMAKE_CUDA_COMPILER} --list-gpu-code OUTPUT_VARIABLE known COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX MATCHALL "[0-9]+" known "${known}")
  list(SORT known COMPARE NATURAL)
  list(GET known 0 oldest)
  list(FILTER known INCLUDE REGEX "^${oldest}$|0$")
  list(TRANSFORM known PREPEND sm_)
  list(JOIN known "," codes)
  set(${result} "--generate-code=arch=compute_${oldest},code=[compute_${oldest},${codes}]" -Xfatbin=-compress-all
    PARENT_SCOPE)
endfunction()

# The device code. A portable build stores it once, in a library that those of all levels share.
function(manychain_cuda_part)
  if(MANYCHAIN_NATIVE)
    manychain_part(cuda CUDA ${ARGN})
    return()
  endif()
  add_library(manychain_cuda SHARED)
  manychain_configure(manychain_cuda CUDA ${ARGN})
  set_target_properties(manychain_cuda PROPERTIES SOVERSION ${PROJECT_VERSION} LINKER_LANGUAGE CXX)
  # Linked directly, it would have to be exported to users' projects.
  add_library(manychain_cuda_link INTERFACE)
  target_link_libraries(manychain_cuda_link INTERFACE manychain_cuda)
  target_link_libraries(manychain PRIVATE $<BUILD_INTERFACE:manychain_cuda_link>)
  if(NOT CMAKE_CUDA_ARCHITECTURES)
    manychain_flags_for_all_gpus(flags)
    target_compile_options(manychain_cuda PRIVATE ${flags})
  endif()
endfunction()

# The objects manychain_NAME_LEVEL: a part, compiled again for the instructions of `level`.
function(manychain_part_at name level)
  set(part manychain_${name})
  set(copy ${part}_${level})
  add_library(${copy} OBJECT)
  foreach(property IN ITEMS
      COMPILE_DEFINITIONS COMPILE_OPTIONS INCLUDE_DIRECTORIES LINK_LIBRARIES UNITY_BUILD UNITY_BUILD_BATCH_SIZE)
    get_property(value TARGET ${part} PROPERTY ${property})
    list(FILTER value EXCLUDE REGEX "^-march=|^MANYCHAIN_MARCH=")
    set_property(TARGET ${copy} PROPERTY ${property} "${value}")
  endforeach()
  get_target_property(folder ${part} SOURCE_DIR)
  get_target_property(sources ${part} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY ${folder})
    target_sources(${copy} PRIVATE ${source})
    get_source_file_property(separate ${source} TARGET_DIRECTORY ${part} SKIP_UNITY_BUILD_INCLUSION)
    set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ${separate})
  endforeach()
  target_compile_options(${copy} PRIVATE -march=${level})
endfunction()

# Links a further library for AVX2 and one for AVX-512, into the folders among which glibc's loader chooses. A
# process has one of the three, so no inline function can come from a level above its processor's. The named parts
# are compiled again for AVX2, and the kernels for both.
function(manychain_vector_levels)
  if(MANYCHAIN_NATIVE OR NOT CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    target_compile_definitions(manychain_lanes PRIVATE MANYCHAIN_MARCH="native")
    return()
  endif()
  target_compile_definitions(manychain_lanes PRIVATE MANYCHAIN_MARCH="x86-64")
  foreach(name IN LISTS ARGN)
    manychain_part_at(${name} x86-64-v3)
  endforeach()
  list(JOIN ARGN "|" named)
  foreach(level IN ITEMS x86-64-v3 x86-64-v4)
    manychain_part_at(lanes ${level})
    target_compile_definitions(manychain_lanes_${level} PRIVATE MANYCHAIN_MARCH="${level}")
    get_target_property(parts manychain MANYCHAIN_PARTS)
    list(TRANSFORM parts APPEND _x86-64-v3 REGEX "^(${named})$")
    list(TRANSFORM parts APPEND _${level} REGEX "^lanes$")
    list(TRANSFORM parts PREPEND manychain_)
    add_library(manychain_at_${level} SHARED)
    target_link_libraries(manychain_at_${level} PRIVATE ${parts} $<TARGET_NAME_IF_EXISTS:manychain_cuda>)
    set_target_properties(manychain_at_${level} PROPERTIES
      OUTPUT_NAME manychain VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} LINKER_LANGUAGE CXX
      LIBRARY_OUTPUT_DIRECTORY glibc-hwcaps/${level})
    add_dependencies(manychain manychain_at_${level})
    set_property(TARGET manychain APPEND PROPERTY MANYCHAIN_LEVELS ${level})
  endforeach()
endfunction()
