# Stan's functions are compiled in as text, so that the library needs no data files.
set(library_files "")
foreach(name IN ITEMS operators elementary special containers matrices covariances continuous skewed wiener counts categories
    multivariate transforms solvers ode_forms)
  file(READ ${CMAKE_CURRENT_LIST_DIR}/${name}.stan text)
  string(APPEND library_files "{\"${name}.stan\", R\"stan(${text})stan\"},\n")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/${name}.stan)
endforeach()
configure_file(${CMAKE_CURRENT_LIST_DIR}/files.hpp.in stan_library.hpp @ONLY)
