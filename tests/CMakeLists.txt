find_package(GTest REQUIRED CONFIG)
include(GoogleTest)

# Each takes a minute or two, and a smaller test of the same code stays in the default run. That keeps
# .ci/run under 50 minutes on two cores.
string(JOIN "|" slow_test_pattern
  "GivesTheSamePosteriorOnCuda/(garch|hmm)"
  "OfEachBirthIsExact/Cuda"
  "EachOrderingOfLeesMeansHasOneTwentyFourth/Cuda"
  "EvidenceError.CoversAtItsNominalRate"
  "Volatility.RecoversAThousandLatentValues"
  "ManyGroups.RecoverTheValuesThatTheyWereSimulatedFrom"
  "LargeData.PrecisionOfAMillionRows")

foreach(folder IN ITEMS
    gpuemu data formula diagnostics draws output report kernels variates run regression distributions model moves
    tempering jump compile cli examples)
  add_subdirectory(${folder})
endforeach()
