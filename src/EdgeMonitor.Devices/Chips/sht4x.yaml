sources:
  - name: air
    type: sht4x
    device: /dev/i2c-1
    address: 0x44
    sensor: air
    humidity: air-rh        # leave it out for temperature alone
    interval: 10s
