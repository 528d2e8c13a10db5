# Finds netCDF. It brings dozens of shared libraries, so it is not linked but loaded when a run asks for it.
set(MANYCHAIN_HAS_NETCDF OFF)
if(MANYCHAIN_NETCDF)
  find_path(NETCDF_HEADERS netcdf.h)
  find_library(NETCDF_LIBRARY netcdf)
endif()
if(MANYCHAIN_NETCDF AND NETCDF_HEADERS AND NETCDF_LIBRARY MATCHES "\\.so")
  set(MANYCHAIN_HAS_NETCDF ON)
  # The name with the major version is the one that a machine without the headers has too.
  file(REAL_PATH "${NETCDF_LIBRARY}" netcdf_file)
  string(REGEX REPLACE "(\\.so\\.[0-9]+)[.0-9]*$" "\\1" netcdf_file "${netcdf_file}")
else()
  message(STATUS "manychain: building without --format netcdf")
endif()
