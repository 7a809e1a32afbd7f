# A cold room. 'edgemonitor check --config FILE' finds mistakes.
gateway: cold-room-1            # CHANGE: its name in topics and events

sources:
  # A board that prints lines such as "wall,3.4".
  - name: probes
    type: serial-lines
    port: /dev/serial/by-id/usb-example   # CHANGE: see ls /dev/serial/by-id
    baud: 115200
  # A door switch between GPIO 22 and ground, which opens with the door.
  # - name: switches
  #   type: gpio
  #   pins: [{ contact: door, pin: 22, on: high }]

temperature:
  - match: "*"                  # every sensor; the first rule that fits applies
    profile: chilled            # CHANGE: or frozen, vaccine, pharma-room
    defrost: auto               # learn the defrosts and stay quiet during them
    zone: room                  # one alarm for the room, not one for each probe
    # limits:                   # these replace the profile's
    #   - { above: 5, for: 30m, severity: warning }
    #   - { above: 8, for: 15m }
    # door: { contact: door, for: 5m }
