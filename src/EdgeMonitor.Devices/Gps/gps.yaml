sources:
  - name: position
    type: gps
    port: /dev/serial/by-id/usb-example
    baud: 9600            # older receivers use 4800
