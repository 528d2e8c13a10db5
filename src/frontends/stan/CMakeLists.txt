include(library/embed.cmake)

manychain_part(stan_language
  SOURCES syntax/lexer.cpp syntax/parse_declarations.cpp syntax/parse_expressions.cpp syntax/parse_statements.cpp
    syntax/print_tree.cpp syntax/source.cpp types/check_calls.cpp types/check_expressions.cpp types/check_functions.cpp
    types/check_statements.cpp types/overloads.cpp
  SEPARATE library/library.cpp)
target_include_directories(manychain_stan_language PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
manychain_part(stan_passes
  SOURCES ir/code.cpp ir/emitter.cpp ir/folding.cpp ir/rewriter.cpp passes/adjoint_plan.cpp passes/align_rows.cpp passes/chunks.cpp passes/differentiate.cpp
    passes/distribute.cpp passes/fuse.cpp passes/interleave_sums.cpp passes/jam_rows.cpp passes/predicate.cpp passes/prune.cpp passes/simplify.cpp passes/sort_terms.cpp
    passes/specialise.cpp)
manychain_part(stan_lower
  SOURCES lower/built_in.cpp lower/lower_blocks.cpp lower/lower_calls.cpp lower/lower_expressions.cpp
    lower/lower_statements.cpp lower/numbers.cpp lower/slot.cpp lower/value.cpp)
manychain_part(stan
  SOURCES describe.cpp evaluator/bytecode.cpp evaluator/runner.cpp forms/independence.cpp forms/shared_loops.cpp
    forms/trace.cpp generate/block_printer.cpp generate/modules.cpp generate/nvrtc.cpp generate/printer.cpp
    generate/source.cpp gpu_forms.cpp model.cpp on_host.cpp pipeline.cpp pointwise.cpp stan_program.cpp
  LINK ${CMAKE_DL_LIBS})
manychain_part(stan_jit
  SOURCES jit/arithmetic.cpp jit/listing.cpp jit/machine_code.cpp jit/registers.cpp jit/tidy.cpp jit/translate.cpp)
find_path(MANYCHAIN_XBYAK_HEADERS xbyak/xbyak.h)
if(MANYCHAIN_XBYAK_HEADERS AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  target_sources(manychain_stan_jit PRIVATE jit/x86.cpp jit/x86_vectors.cpp)
  target_include_directories(manychain_stan_jit SYSTEM PRIVATE ${MANYCHAIN_XBYAK_HEADERS})
  target_compile_definitions(manychain_stan_jit PRIVATE MANYCHAIN_HAS_JIT=1)
else()
  message(STATUS "manychain: without Xbyak on x86-64, a Stan program runs on the evaluator or through a C++ compiler.")
  target_compile_definitions(manychain_stan_jit PRIVATE MANYCHAIN_HAS_JIT=0)
endif()
if(MANYCHAIN_HAS_CUDA)
  target_link_libraries(manychain_stan PRIVATE CUDA::cudart)
endif()
# These run once for a model, and take half as long to build so.
foreach(part IN ITEMS language passes lower jit)
  target_compile_options(manychain_stan_${part} PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
endforeach()
