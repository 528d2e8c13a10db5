# Shared, because the models that `manychain run` compiles and loads call back into it.
add_library(manychain SHARED)
add_library(manychain::manychain ALIAS manychain)
set_target_properties(manychain PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} LINKER_LANGUAGE CXX)
target_compile_features(manychain PUBLIC cxx_std_20)
target_include_directories(manychain PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(manychain PUBLIC xsimd)

foreach(folder IN ITEMS
    base archive team data formula diagnostics draws engine moves warmup tempering perfect run output report
    regression model jump compile cli)
  add_subdirectory(${folder})
endforeach()
