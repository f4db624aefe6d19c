# The manual, and the man page and shell completion, which two small programs write from the table of options.
install(CODE "set(source \"${PROJECT_SOURCE_DIR}\")
              set(staging \"${PROJECT_BINARY_DIR}/manual\")
              set(data_folder \"${CMAKE_INSTALL_DATADIR}\")
              set(include_folder \"${CMAKE_INSTALL_INCLUDEDIR}\")
              include(\"${PROJECT_SOURCE_DIR}/cmake/InstallManual.cmake\")")

function(lacuna_generate tool output)
  lacuna_add_program(lacuna_${tool} tools/${tool} tools/${tool}.c)
  target_include_directories(lacuna_${tool} PRIVATE src)
  target_link_libraries(lacuna_${tool} PRIVATE lacuna_job)
  add_custom_command(OUTPUT ${output} COMMAND lacuna_${tool} > ${output}.new
                     COMMAND ${CMAKE_COMMAND} -E rename ${output}.new ${output} DEPENDS lacuna_${tool})
  install(FILES "${PROJECT_BINARY_DIR}/${output}" ${ARGN})
endfunction()

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_CROSSCOMPILING AND NOT LACUNA_FUZZ)
  lacuna_generate(man_page lacuna.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  lacuna_generate(completion lacuna.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME lacuna)
  add_custom_target(lacuna_pages DEPENDS lacuna.1 lacuna.bash)
  add_dependencies(lacuna lacuna_pages)
endif()
