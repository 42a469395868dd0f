execute_process(
  COMMAND ${PRUMO} run ${CMAKE_CURRENT_LIST_DIR}/study.toml --plugin-dir ${PLUGINS} --json
  OUTPUT_VARIABLE result COMMAND_ERROR_IS_FATAL ANY)

# R - S has the standard deviation sqrt(10^2 + 20^2) = 22.36.
string(JSON found GET "${result}" analysis std)
if(NOT (found GREATER 21.9 AND found LESS 22.8))
  message(FATAL_ERROR "analysis std is ${found}, not between 21.9 and 22.8")
endif()
