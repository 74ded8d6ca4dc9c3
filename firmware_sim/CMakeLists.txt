# The host simulator. The other boards are built on first use, by tinyword/_device/firmware.py.
if(NOT UNIX)
  return()
endif()

# The library is compiled again because the firmware needs its profiling marks.
add_executable(tinyword-sim
  app.c enrol.c frame.c meter.c requests.c store.c boards/host.c boards/host_flash.c ${TINYWORD_SOURCES})
target_include_directories(tinyword-sim PRIVATE . ../csrc)
target_compile_definitions(tinyword-sim PRIVATE TW_PROFILE)
tinyword_warnings(tinyword-sim)
install(TARGETS tinyword-sim RUNTIME DESTINATION tinyword/_bin)
