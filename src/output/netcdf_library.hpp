// The netCDF library, loaded on first use: linking it would slow the start of every command.
#pragma once

#include <dlfcn.h>
#include <fmt/core.h>
#include <netcdf.h>

#include <filesystem>

#include <manychain/error.hpp>

namespace mc::detail {

class NetcdfLibrary {
  static void* load() {
    const std::filesystem::path file = MANYCHAIN_NETCDF_FILE;
    void* handle = ::dlopen(file.c_str(), RTLD_LAZY | RTLD_LOCAL);
    if (handle == nullptr) handle = ::dlopen(file.filename().c_str(), RTLD_LAZY | RTLD_LOCAL);
    if (handle != nullptr) return handle;
    throw InputError(fmt::format(
        "--format netcdf needs the netCDF library: {}. Install it, or use csv or stan.", ::dlerror()));
  }

  void* find(const char* name) const {
    if (void* function = ::dlsym(handle_, name)) return function;
    throw InputError(
        fmt::format("the netCDF library lacks {}. Install version 4, or use csv or stan.", name));
  }

  void* handle_ = load();  // never closed: HDF5 tidies up at exit

 public:
  static const NetcdfLibrary& get() {
    static const NetcdfLibrary library;
    return library;
  }

#define MC_NETCDF_FUNCTION(name) \
  decltype(&nc_##name) name = reinterpret_cast<decltype(&nc_##name)>(find("nc_" #name))
  MC_NETCDF_FUNCTION(create);
  MC_NETCDF_FUNCTION(close);
  MC_NETCDF_FUNCTION(strerror);
  MC_NETCDF_FUNCTION(def_grp);
  MC_NETCDF_FUNCTION(def_dim);
  MC_NETCDF_FUNCTION(def_var);
  MC_NETCDF_FUNCTION(put_att_text);
  MC_NETCDF_FUNCTION(put_var_double);
  MC_NETCDF_FUNCTION(put_vara_double);
  MC_NETCDF_FUNCTION(put_var_string);
#undef MC_NETCDF_FUNCTION
};

}  // namespace mc::detail
