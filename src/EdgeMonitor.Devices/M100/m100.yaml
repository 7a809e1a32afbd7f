sources:
  - name: dock
    type: m100
    port: /dev/serial/by-id/usb-example
    baud: 115200
    framing: auto           # or m100 (BB...7E), r200 (AA...DD)
    region: eu              # or us, china-900, china-800, korea
    power_dbm: 20
    location: dock-door
