# Debian's xsimd package asks to link xtl, which it does not install and we do not use.
if(NOT TARGET xtl)
  set_property(TARGET xsimd PROPERTY INTERFACE_LINK_LIBRARIES "")
endif()
