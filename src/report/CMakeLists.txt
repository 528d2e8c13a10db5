# The page's style and script are compiled in, so that the library needs no data files.
foreach(asset IN ITEMS css js)
  file(READ report.${asset} report_${asset})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS report.${asset})
endforeach()
configure_file(assets.hpp.in report_assets.hpp @ONLY)

manychain_part(report
  SOURCES axis.cpp calibration.cpp checks.cpp density_plot.cpp estimates.cpp html.cpp marginal.cpp mixing_plots.cpp models.cpp modes.cpp order.cpp overview.cpp
    page.cpp pairs.cpp plot.cpp rank_plot.cpp regression.cpp tuning_plots.cpp variables.cpp)
target_include_directories(manychain_report PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_compile_definitions(manychain_report PRIVATE MANYCHAIN_VERSION="${PROJECT_VERSION}")
