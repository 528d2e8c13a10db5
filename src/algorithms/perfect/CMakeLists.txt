manychain_part(perfect
  SOURCES balance.cpp check.cpp choose.cpp first_pass.cpp perfect.cpp space.cpp transitions.cpp)
