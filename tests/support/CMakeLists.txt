# Every test program links this. It is an archive, so one that makes no run needs no library to make one.
add_library(test_main STATIC)
manychain_configure(test_main SEPARATE main.cpp reseeded_runs.cpp LINK GTest::gmock)
set_target_properties(test_main PROPERTIES MANYCHAIN_IS_TEST ON)
target_include_directories(test_main PRIVATE ${PROJECT_SOURCE_DIR}/tests)
set(run_symbol _ZN2mc6detail3runERKNS0_7ProgramERKNS_7OptionsE)
set(fit_symbol _ZN2mc3fitERKNS_5TableERKNS_10RegressionERKNS_7OptionsE)
target_compile_definitions(test_main PRIVATE RUN_SYMBOL="${run_symbol}" FIT_SYMBOL="${fit_symbol}"
  MANYCHAIN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_options(test_main INTERFACE LINKER:--wrap=${run_symbol} LINKER:--wrap=${fit_symbol})
