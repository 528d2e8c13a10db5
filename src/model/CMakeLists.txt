manychain_part(model SOURCES catalogue.cpp choice.cpp suitability.cpp)
