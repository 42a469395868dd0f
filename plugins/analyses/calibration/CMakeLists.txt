find_package(NLopt REQUIRED)
prumo_add_plugin(calibration SOURCES calibration.cpp fit.cpp situations.cpp LIBRARIES NLopt::nlopt)
