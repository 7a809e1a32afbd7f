sources:
  - name: wall
    type: modbus-rtu
    port: /dev/serial/by-id/usb-example
    baud: 9600
    parity: none            # or even, odd
    interval: 10s
    timeout: 300ms
    probes:
      - { sensor: wall-1, address: 1, model: xy-md02, humidity: wall-1-rh }
      - { sensor: wall-2, address: 2, register: 0, function: 3, scale: 0.1, sign: above-10000 }
