# Shared, because the models that `manychain run` compiles and loads call back into it.
add_library(manychain SHARED)
add_library(manychain::manychain ALIAS manychain)
set_target_properties(manychain PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} LINKER_LANGUAGE CXX
  LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
# Looking up its own functions by name would be a thirtieth of a small run.
target_link_options(manychain PRIVATE LINKER:-Bsymbolic-functions)
target_compile_features(manychain PUBLIC cxx_std_20)
target_include_directories(manychain PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(manychain PUBLIC $<BUILD_INTERFACE:xsimd>)

# What a user's own kernels need. By default GCC gives up on keeping a model's expressions in
# registers, and copies them instead. frontends/compile/toolchain.cpp has the same flags.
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

foreach(folder IN ITEMS
    base archive data team diagnostics options model draws device adapt algorithms measurements predictive files report run
    frontends/batched frontends/compile frontends/cpp frontends/formula frontends/regression frontends/stan analysis)
  add_subdirectory(${folder})
endforeach()

# The kernels are parts of their own, since a portable build treats each kind apart.
manychain_part(lanes
  SEPARATE device/cpu_samplers.cpp device/cpu_ticks.cpp device/cpu_transforms.cpp device/instructions.cpp
    algorithms/tempering/cpu_kernels.cpp frontends/batched/cpu_kernels.cpp frontends/regression/cpu_kernels.cpp
    frontends/stan/cpu_kernels.cpp)
set_source_files_properties(device/cpu_transforms.cpp PROPERTIES COMPILE_OPTIONS
  "$<$<CXX_COMPILER_ID:GNU>:${register_flags}>")
# These checks take the address of every vector, so none stays in a register. GCC then needs many minutes for one
# sampler. Accesses out of bounds, and arithmetic, are still checked.
if(MANYCHAIN_SANITIZER STREQUAL "address")
  target_compile_options(manychain_lanes PRIVATE -fno-sanitize-address-use-after-scope)
elseif(MANYCHAIN_SANITIZER STREQUAL "undefined")
  target_compile_options(manychain_lanes PRIVATE -fno-sanitize=null,alignment,pointer-overflow,object-size,vptr)
endif()
if(MANYCHAIN_HAS_CUDA)
  manychain_cuda_part(device/cuda_ticks.cu device/thrust_calls.cu algorithms/tempering/cuda_kernels.cu
    frontends/batched/cuda_kernels.cu frontends/regression/cuda_kernels.cu frontends/regression/cuda_samplers.cu
    frontends/regression/cuda_tiles.cu)
  manychain_tensor_part(frontends/regression/cuda_tensor.cu)
endif()
# All that use Eigen are among them, since the instructions set its matrices' alignment.
manychain_vector_levels(adapt data device diagnostics mcmc measurements mixture particles regression_algebra run tempering)

if(MANYCHAIN_COMMAND)
  add_subdirectory(cli)
endif()
