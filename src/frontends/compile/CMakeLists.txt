manychain_part(compile
  SOURCES cache_folder.cpp compile_error.cpp fingerprint.cpp installation.cpp manifest.cpp model_program.cpp
    model_source.cpp model_units.cpp modules.cpp process.cpp source_tokens.cpp toolchain.cpp
  LINK ${CMAKE_DL_LIBS})

get_target_property(xsimd_headers xsimd INTERFACE_INCLUDE_DIRECTORIES)
list(REMOVE_ITEM xsimd_headers ${CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES})
string(JOIN ":" header_folders ${PROJECT_SOURCE_DIR}/include ${PROJECT_BINARY_DIR}/include ${xsimd_headers})
get_target_property(library_folder manychain LIBRARY_OUTPUT_DIRECTORY)
file(RELATIVE_PATH headers_from_library ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(JOIN MANYCHAIN_TOOLKIT_ARCHITECTURES ", " toolkit_architectures)
configure_file(${PROJECT_SOURCE_DIR}/cmake/build_paths.hpp.in generated/build_paths.hpp @ONLY)
target_include_directories(manychain_compile PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
