"""Serves two probes and an input module with pymodbus: pymodbus_device.py rtu PATH, or tcp PORT."""

import sys

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.server import StartSerialServer, StartTcpServer
from pymodbus.transaction import ModbusRtuFramer


def device(**tables: list[int]) -> ModbusSlaveContext:
    blocks = {name: ModbusSequentialDataBlock(0, values) for name, values in tables.items()}
    return ModbusSlaveContext(zero_mode=True, **blocks)


def main(kind: str, place: str) -> None:
    devices = {
        1: device(ir=[0, -205 & 0xFFFF, 546]),
        2: device(hr=[10250]),
        3: device(di=[0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 1], co=[1]),
    }
    context = ModbusServerContext(slaves=devices, single=False)
    if kind == "rtu":
        StartSerialServer(context=context, framer=ModbusRtuFramer, port=place, baudrate=9600, ignore_missing_slaves=True)
    else:
        StartTcpServer(context=context, address=("127.0.0.1", int(place)), ignore_missing_slaves=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
