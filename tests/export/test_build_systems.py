"""The C export in firmware's build systems, which keep the processor's flags on targets.

Zephyr and ESP-IDF are imitated by the few commands that a module or a component meets.
"""

import subprocess

import pytest

from support import run_cli
from tools import need

pytestmark = pytest.mark.slow

START = """
    cmake_minimum_required(VERSION 3.18)
    project(firmware C)
    add_library(processor INTERFACE)
    target_compile_options(processor INTERFACE -mcpu=cortex-m0 -mthumb)
    target_link_options(processor INTERFACE -mcpu=cortex-m0 -mthumb --specs=nosys.specs)
    add_executable(firmware main.c)
    target_link_libraries(firmware processor)
"""
ZEPHYR = """
    add_library(zephyr_interface INTERFACE)
    target_link_libraries(zephyr_interface INTERFACE processor)
    target_link_libraries(firmware zephyr_interface)
    macro(zephyr_library_named name)
      set(ZEPHYR_CURRENT_LIBRARY ${name})
      add_library(${name} STATIC)
      target_link_libraries(${name} PUBLIC zephyr_interface)
      set_property(GLOBAL APPEND PROPERTY ZEPHYR_LIBS ${name})
    endmacro()
    function(zephyr_library_sources)
      target_sources(${ZEPHYR_CURRENT_LIBRARY} PRIVATE ${ARGN})
    endfunction()
    function(zephyr_include_directories folder)
      target_include_directories(zephyr_interface INTERFACE ${CMAKE_CURRENT_SOURCE_DIR}/${folder})
    endfunction()
"""
AS_SUBDIRECTORY = "add_subdirectory(one)\ntarget_link_libraries(firmware one_model)"
# Zephyr links every object of its libraries, so two copies of tinyword would clash.
AS_MODULES = """
    foreach(module one two)
      set(ZEPHYR_CURRENT_MODULE_DIR ${CMAKE_SOURCE_DIR}/${module})
      file(STRINGS ${module}/zephyr/module.yml folder REGEX "^  cmake: ")
      string(REPLACE "  cmake: " "" folder "${folder}")
      add_subdirectory(${module}/${folder} ${module})
    endforeach()
    get_property(libraries GLOBAL PROPERTY ZEPHYR_LIBS)
    target_link_libraries(firmware -Wl,--whole-archive ${libraries} -Wl,--no-whole-archive)
"""
AS_COMPONENT = """
    file(WRITE ${CMAKE_BINARY_DIR}/early.cmake "macro(idf_component_register)\\nreturn()\\n"
         "endmacro()\\ninclude(\\${COMPONENT_DIR}/CMakeLists.txt)")
    set(COMPONENT_DIR ${CMAKE_SOURCE_DIR}/one)
    execute_process(COMMAND ${CMAKE_COMMAND} -DCOMPONENT_DIR=${COMPONENT_DIR} -P
                    ${CMAKE_BINARY_DIR}/early.cmake RESULT_VARIABLE failed)
    if(failed)
      message(FATAL_ERROR "The component cannot be read as a script")
    endif()
    function(idf_component_register)
      cmake_parse_arguments(given "" "" "SRCS;INCLUDE_DIRS" ${ARGN})
      add_library(component STATIC ${given_SRCS})
      target_include_directories(component PUBLIC ${given_INCLUDE_DIRS})
      target_link_libraries(component PUBLIC processor)
    endfunction()
    add_subdirectory(one)
    target_link_libraries(firmware component)
"""
MAIN = """
    #include "one.h"
    int main(void) {
        tw_model model;
        return tw_model_open(&model, one_model, ONE_MODEL_BYTES, one_parts);
    }
"""


@pytest.fixture(scope="module")
def exports(model_file, tmp_path_factory):
    need("cmake", "newlib")
    folder = tmp_path_factory.mktemp("firmware")
    for name in ("one", "two"):
        assert run_cli("export", model_file, "-o", folder / name, "--name", name).returncode == 0
    (folder / "main.c").write_text(MAIN)
    return folder


def build(exports, project, folder):
    (exports / "CMakeLists.txt").write_text(START + project)
    options = ["-DCMAKE_SYSTEM_NAME=Generic", "-DCMAKE_C_COMPILER=arm-none-eabi-gcc"]
    options.append("-DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY")
    subprocess.run(["cmake", "-S", exports, "-B", folder, *options], check=True)
    return subprocess.run(["cmake", "--build", folder], capture_output=True, text=True)


@pytest.mark.parametrize(
    "project",
    [ZEPHYR + AS_MODULES, ZEPHYR + AS_SUBDIRECTORY, AS_COMPONENT],
    ids=["zephyr modules", "zephyr subdirectory", "esp-idf component"],
)
def test_every_file_is_built_for_the_firmwares_processor(exports, tmp_path, project):
    done = build(exports, project, tmp_path)
    assert done.returncode == 0, done.stderr
    archives = list(tmp_path.rglob("*.a"))
    listing = subprocess.check_output(["arm-none-eabi-readelf", "-A", *archives], text=True)
    assert listing.count("Tag_CPU_arch: v6S-M") == listing.count("File: ") > 30


def test_a_library_that_gets_no_processor_flags_is_refused(exports, tmp_path):
    done = build(exports, AS_SUBDIRECTORY, tmp_path)
    assert done.returncode != 0
    assert "No -mcpu reached tinyword" in done.stderr


@pytest.mark.parametrize(
    ("options", "refusal"),
    [
        (["--target=avr"], "32-bit processor"),
        (["--target=armeb-none-eabi", "-mcpu=cortex-m4"], "little-endian"),
        (["--target=arm-none-eabi", "-mthumb"], "No -mcpu"),
        (["--target=arm-none-eabi", "-DTW_ARM7TDMI"], None),
    ],
)
def test_a_processor_that_cannot_be_meant_is_refused(exports, options, refusal):
    need("clang")
    command = ["clang", *options, "-ffreestanding", "-fsyntax-only", "-Ione/tinyword", "one/one.c"]
    done = subprocess.run(command, cwd=exports, capture_output=True, text=True)
    assert done.returncode == (refusal is not None)
    assert (refusal or "") in done.stderr
