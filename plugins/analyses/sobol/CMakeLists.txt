prumo_add_plugin(sobol SOURCES sobol.cpp LIBRARIES Boost::headers)
