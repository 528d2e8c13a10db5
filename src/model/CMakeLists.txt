manychain_part(model SOURCES catalogue.cpp choice.cpp split.cpp suitability.cpp)
