manychain_test(fuzz SOURCES checkpoint_target.cpp file_targets.cpp seeds_test.cpp text_targets.cpp
  LINK manychain::manychain)
