# A conveyor cabinet. 'edgemonitor check --config FILE' finds mistakes.
gateway: line-1                 # CHANGE: its name in topics and events

sources:
  # Pins take 3.3 V only: wire each 24 V photo-eye through an optocoupler.
  - name: cabinet
    type: gpio
    pins:                       # CHANGE: the BCM number of each eye's pin
      - { eye: pe1, pin: 17, blocked: low }
      - { eye: pe2, pin: 27, blocked: low }
      - { eye: pe3, pin: 22, blocked: low }
      # - { contact: belt-running, pin: 23, on: low }

conveyors:
  - name: infeed
    eyes: [pe1, pe2, pe3]       # CHANGE: in belt order; the timing is learned
    # running: belt-running     # so that a planned stop is no jam
    # accumulation: ["pe2:pe3"] # where items are meant to queue
