manychain_test(fuzz SOURCES checkpoint_target.cpp file_targets.cpp seeds_test.cpp stan_target.cpp text_targets.cpp
  LINK manychain::manychain)
