sources:
  - name: core
    type: max31865
    device: /dev/spidev0.0
    sensor: core
    probe: pt100            # or pt1000
    wires: 3                # 2 or 4 if it is left out; match the board's jumpers
    reference_ohms: 430     # 4300 for a pt1000
    mains_hz: 50
    interval: 10s
