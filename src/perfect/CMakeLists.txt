manychain_part(perfect
  SOURCES balance.cpp check.cpp choose.cpp first_pass.cpp run.cpp space.cpp transitions.cpp)
