find_package(GTest REQUIRED CONFIG)
include(GoogleTest)

foreach(folder IN ITEMS
    gpuemu data formula diagnostics draws output report kernels variates run regression distributions model moves
    tempering compile cli examples)
  add_subdirectory(${folder})
endforeach()
