# Builds the listening loop for RV32EC, in 16 KB of flash and 2 KB of RAM. From an empty folder:
#
#     tinyword export small.twm -o words --name words
#     make -f path/to/Makefile
#     make -s -f path/to/Makefile run < samples.raw
HERE := $(dir $(lastword $(MAKEFILE_LIST)))
FLAGS = -march=rv32ec -mabi=ilp32e -misa-spec=2.2 -Os -std=c99 -Wall -Wextra -Wconversion -Werror \
        -ffreestanding -nostdlib -ffunction-sections -fdata-sections \
        -Wl,--gc-sections,--print-memory-usage

listen.elf: $(HERE)listen.c $(HERE)qemu.c words/words.c $(wildcard words/tinyword/*.c) $(HERE)qemu.ld
	riscv64-unknown-elf-gcc $(FLAGS) -Iwords -Iwords/tinyword -T $(HERE)qemu.ld \
	    $(filter %.c,$^) -lgcc -o $@

.PHONY: run
run: listen.elf
	qemu-system-riscv32 -machine virt -bios none -cpu rv32,i=off,e=on,m=off,a=off,f=off,d=off,h=off \
	    -nodefaults -display none -serial stdio -device loader,file=$<,cpu-num=0
