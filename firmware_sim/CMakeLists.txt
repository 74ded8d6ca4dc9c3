# The host simulator. The other boards are built on first use, by tinyword/_device/firmware.py.
if(NOT UNIX)
  return()
endif()

# The library is compiled again because the firmware needs its profiling marks.
file(GLOB sim_sources CONFIGURE_DEPENDS *.c boards/host*.c)
add_executable(tinyword-sim ${sim_sources} ${TINYWORD_SOURCES})
target_include_directories(tinyword-sim PRIVATE . ../csrc)
target_compile_definitions(tinyword-sim PRIVATE TW_PROFILE)
tinyword_warnings(tinyword-sim)
install(TARGETS tinyword-sim RUNTIME DESTINATION tinyword/_bin)
