sources:
  - name: io
    type: modbus-tcp
    host: io.example
    port: 502
    timeout: 1s
    probes:
      - { sensor: supply, address: 1, register: 100, function: 4, scale: 0.01 }
    input_interval: 100ms
    inputs:
      - { eye: pe1, address: 1, input: 0, blocked: high }
      - { contact: running, address: 1, input: 4, function: 1, on: high }
