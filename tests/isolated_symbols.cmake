# Fails if a kernel object defines a function outside its own namespace. The linker could hand that copy, with
# its wide instructions, to callers on any processor.
execute_process(COMMAND ${nm} --defined-only --extern-only ${object} OUTPUT_VARIABLE listing
    COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCHALL " [TW] [^\n]+" functions "${listing}")
if(NOT functions)
    message(FATAL_ERROR "${object} defines no functions")
endif()
list(FILTER functions EXCLUDE REGEX ${set})
if(functions)
    message(FATAL_ERROR "shared with other instruction sets: ${functions}")
endif()
