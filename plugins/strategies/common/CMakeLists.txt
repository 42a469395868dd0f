add_library(prumo_strategies STATIC constraints.cpp margins.cpp nested.cpp sequential.cpp strategy.cpp)
target_include_directories(prumo_strategies PUBLIC .)
target_link_libraries(prumo_strategies PUBLIC prumo_internal)
