# A refrigerated truck. 'edgemonitor check --config FILE' finds mistakes.
gateway: truck-1                # CHANGE: its name in topics and events

sources:
  # A board that prints lines such as "supply-air,-18.2".
  - name: trailer
    type: serial-lines
    port: /dev/serial/by-id/usb-example   # CHANGE: see ls /dev/serial/by-id
    baud: 115200

temperature:
  - match: "*"                  # every sensor; the first rule that fits applies
    profile: frozen             # CHANGE: or deep-frozen, chilled, vaccine
    defrost: auto               # learn the defrosts and stay quiet during them
    zone: trailer               # one alarm for the load, not one for each probe
    # unit: F                   # for limits and events
    # limits:                   # these replace the profile's
    #   - { above: -15, for: 30m }
    # door: { contact: rear-door, for: 15m }
