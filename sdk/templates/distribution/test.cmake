execute_process(
  COMMAND ${PRUMO} run ${CMAKE_CURRENT_LIST_DIR}/study.toml --plugin-dir ${PLUGINS} --json
  OUTPUT_VARIABLE result COMMAND_ERROR_IS_FATAL ANY)

# Pf is 1 / (1 + exp(4 pi / sqrt(3))) = 7.060e-4.
string(JSON found GET "${result}" reliability overload pf)
if(NOT (found GREATER 0.000705 AND found LESS 0.000707))
  message(FATAL_ERROR "reliability overload pf is ${found}, not between 0.000705 and 0.000707")
endif()
