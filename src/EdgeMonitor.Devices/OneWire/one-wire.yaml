sources:
  - name: probes
    type: one-wire
    path: /sys/bus/w1/devices
    interval: 10s
