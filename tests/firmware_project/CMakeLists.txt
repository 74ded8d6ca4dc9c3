# A firmware project that takes the library from a checkout. tests/test_cmake.py cross-compiles it.
cmake_minimum_required(VERSION 3.18)
project(firmware LANGUAGES C)

add_subdirectory(../.. tinyword)
add_executable(firmware main.c)
target_link_libraries(firmware PRIVATE tinyword::tinyword)
