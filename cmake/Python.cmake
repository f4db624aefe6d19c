# The Python package: its modules, and a bridge to the library that it loads by ctypes. It needs no Python to build.
set(LACUNA_PYTHON_DIR lib/python3/dist-packages CACHE STRING "Where the Python package is installed, under the prefix")
set(python_package "${PROJECT_BINARY_DIR}/python/lacuna")

file(GLOB bridge_sources CONFIGURE_DEPENDS python/bridge/*.c)
add_library(lacuna_python MODULE ${bridge_sources})
target_include_directories(lacuna_python PRIVATE src)
target_link_libraries(lacuna_python PRIVATE lacuna_job)
cmake_path(ABSOLUTE_PATH LACUNA_PYTHON_DIR BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}" OUTPUT_VARIABLE python_folder)
file(RELATIVE_PATH package_to_library "${python_folder}/lacuna" "${CMAKE_INSTALL_FULL_LIBDIR}")
set_target_properties(lacuna_python PROPERTIES PREFIX "" OUTPUT_NAME _bridge LIBRARY_OUTPUT_DIRECTORY "${python_package}"
                      INSTALL_RPATH "$ORIGIN;$ORIGIN/${package_to_library}" INSTALL_RPATH_USE_LINK_PATH ON)
add_dependencies(lacuna lacuna_python)

file(GLOB python_modules CONFIGURE_DEPENDS python/lacuna/*.py python/lacuna/py.typed)
file(MAKE_DIRECTORY "${python_package}")
foreach(file ${python_modules})
  cmake_path(GET file FILENAME name)
  file(CREATE_LINK "${file}" "${python_package}/${name}" SYMBOLIC COPY_ON_ERROR)
endforeach()

install(TARGETS lacuna_python DESTINATION ${LACUNA_PYTHON_DIR}/lacuna)
install(FILES ${python_modules} DESTINATION ${LACUNA_PYTHON_DIR}/lacuna)
# A wheel carries its own copy of the library. setup.py installs this component.
install(TARGETS lacuna_python lacuna_shared LIBRARY DESTINATION . COMPONENT wheel EXCLUDE_FROM_ALL NAMELINK_SKIP)
