# Installs the build, then runs the installed command and a program built against the installed package.
function(run)
    execute_process(COMMAND ${ARGN} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

set(folder ${build}/installed_package)
file(REMOVE_RECURSE ${folder})
run(${CMAKE_COMMAND} --install ${build} --prefix ${folder}/prefix)
if(command)
    run(${folder}/prefix/bin/francis schur --random 5 --check)
endif()
run(${CMAKE_COMMAND} -S ${consumer} -B ${folder}/consumer -DCMAKE_PREFIX_PATH=${folder}/prefix
    -DCMAKE_CXX_COMPILER=${compiler})
run(${CMAKE_COMMAND} --build ${folder}/consumer)
run(${folder}/consumer/consumer)
