execute_process(
  COMMAND ${PRUMO} run ${CMAKE_CURRENT_LIST_DIR}/study.toml --plugin-dir ${PLUGINS} --json
  OUTPUT_VARIABLE result COMMAND_ERROR_IS_FATAL ANY)

# (r - 100) / sqrt(10^2 + 20^2) = 3 gives r = 167.08.
string(JSON found GET "${result}" objective value)
if(NOT (found GREATER 167.0 AND found LESS 167.2))
  message(FATAL_ERROR "objective value is ${found}, not between 167.0 and 167.2")
endif()
