find_package(GTest REQUIRED CONFIG)
include(GoogleTest)

# Each takes a minute or two, and a smaller test of the same code stays in the default run. That keeps
# .ci/run well under an hour on two cores.
string(JOIN "|" slow_test_pattern
  "GivesTheSamePosteriorOnCuda/(garch|hmm)"
  "OfEachBirthIsExact/Cuda"
  "EachOrderingOfLeesMeansHasOneTwentyFourth/Cuda"
  "EvidenceError.CoversAtItsNominalRate"
  "Volatility.RecoversAThousandLatentValues"
  "ManyGroups.RecoverTheValuesThatTheyWereSimulatedFrom"
  "LargeData.PrecisionOfAMillionRows")

set(folders support data formula diagnostics draws output properties fuzz cli resume)
# Those cover the readers, the writers, the threads and every move of `fit`. Under a sanitizer, the statistical
# tests of the rest would take hours.
if(NOT MANYCHAIN_SANITIZER)
  list(PREPEND folders gpuemu)
  list(APPEND folders report kernels variates adapt run regression distributions model moves tempering perfect
    jump batched compile stan analysis examples)
endif()
foreach(folder IN LISTS folders)
  add_subdirectory(${folder})
endforeach()
if(MANYCHAIN_PYTHON AND NOT MANYCHAIN_SANITIZER)
  add_subdirectory(python)
endif()
# They cap their children's memory, which a sanitizer cannot bear.
foreach(name IN ITEMS data formula draws cli)
  target_compile_definitions(${name}_tests PRIVATE MANYCHAIN_IS_SANITIZED=$<BOOL:${MANYCHAIN_SANITIZER}>)
endforeach()
