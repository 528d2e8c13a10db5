find_package(GTest REQUIRED CONFIG)
include(GoogleTest)

foreach(folder IN ITEMS
    gpuemu data formula diagnostics output kernels run regression distributions model tempering compile cli examples)
  add_subdirectory(${folder})
endforeach()
