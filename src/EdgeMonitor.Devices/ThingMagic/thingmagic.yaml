sources:
  - name: trailer
    type: thingmagic
    port: /dev/serial/by-id/usb-example
    baud: 115200
    region: eu              # or us, us-2, india, japan, china, korea, australia, new-zealand
    power_dbm: 20
    antennas: [{ antenna: 1, location: trailer }]
    temperature_tags: magnus-s3
    on_chip_rssi: { min: 5, max: 18 }
    interval: 10s
