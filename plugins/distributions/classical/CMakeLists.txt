find_package(NLopt REQUIRED)
add_library(prumo_laws STATIC arma.cpp arma_fit.cpp copulas.cpp fit.cpp moments.cpp parametric.cpp
  piecewise.cpp process.cpp shape.cpp special.cpp)
target_link_libraries(prumo_laws PUBLIC prumo_internal fmt::fmt PRIVATE Boost::headers NLopt::nlopt)
prumo_add_plugin(classical SOURCES classical.cpp LIBRARIES prumo_laws)
