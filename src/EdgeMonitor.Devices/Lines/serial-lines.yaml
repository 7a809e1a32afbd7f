sources:
  - name: cabin
    type: serial-lines
    port: /dev/serial/by-id/usb-example
    baud: 115200
    parity: none          # or even, odd
    data_bits: 8
    stop_bits: 1
    reopen_after: 10m     # of silence; off never reopens a quiet port
