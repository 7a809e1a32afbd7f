#!/bin/sh
# Builds the sketch for an Uno or a Nano with Debian's gcc-avr, avr-libc and arduino-core-avr.
set -eu
sketch=$(dirname "$(readlink -f "$0")")/serial_lines.ino
mkdir -p "${1:?usage: build.sh OUTPUT_FOLDER}"
cd "$1"

avr=/usr/share/arduino/hardware/arduino/avr
core=$avr/cores/arduino

# Debian's float.h lacks DECIMAL_DIG, which the core needs.
set -- -mmcu=atmega328p -DF_CPU=16000000L -DDECIMAL_DIG=__DECIMAL_DIG__ -Os -ffunction-sections -fdata-sections -I "$core" -I "$avr/variants/standard"
avr-gcc "$@" -c "$core/wiring.c" "$core/wiring_analog.c" "$core/wiring_digital.c" "$core/hooks.c"
set -- "$@" -std=gnu++11 -fno-exceptions -fno-threadsafe-statics
avr-g++ "$@" -c "$core/main.cpp" "$core/abi.cpp" "$core/Print.cpp" "$core/HardwareSerial.cpp" "$core/HardwareSerial0.cpp"
avr-g++ "$@" -Wall -Wextra -Werror -include Arduino.h -x c++ -c "$sketch" -o serial_lines.o
avr-gcc -mmcu=atmega328p -Wl,--gc-sections ./*.o -lm -o serial_lines.elf
avr-objcopy -O ihex -R .eeprom serial_lines.elf serial_lines.hex
