# A refrigerated truck. 'edgemonitor check --config FILE' finds mistakes.
gateway: truck-1                # CHANGE: its name in topics and events

sources:
  # A board that prints lines such as "return-air,-18.2".
  - name: trailer
    type: serial-lines
    port: /dev/serial/by-id/usb-example   # CHANGE: see ls /dev/serial/by-id
    baud: 115200
  # - { type: gps, port: /dev/ttyACM0 }   # places for events and stops

temperature:
  - zone: trailer               # one for each compartment
    match: "*"                  # the probes in the load space; leave out supply air
    equipment: reefer
    set_point: -20              # CHANGE: or the name of a reading from the unit
    # Without in_service the trailer is watched even when it is empty. It takes a contact's name,
    # a weekly schedule, or trips from 'edgemonitor trip start', the dashboard and MQTT.
    # in_service: { command: true }
    # door: rear-door           # a contact; each opening is a stop on the ticket
    # power: shore-power        # a contact that is on while the unit has power
    # unit: F                   # for the set point, limits and events
