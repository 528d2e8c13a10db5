find_package(GTest REQUIRED CONFIG)
include(GoogleTest)

foreach(folder IN ITEMS gpuemu data formula diagnostics output kernels run regression distributions model compile cli)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt)
    add_subdirectory(${folder})
  endif()
endforeach()
