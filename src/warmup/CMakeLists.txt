manychain_part(warmup
  SOURCES climb.cpp pilots.cpp preconditioner.cpp rounding.cpp start.cpp tune.cpp warmup.cpp
  SEPARATE decompositions.cpp
  LINK Eigen3::Eigen)
# Eigen's AVX-512 code doubles the compile time, and gains little on matrices of this size.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  target_compile_options(manychain_warmup PRIVATE -mno-avx512f)
endif()
