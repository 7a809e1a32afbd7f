sources:
  - name: cabinet
    type: gpio
    chip: pinctrl-rp1     # a label from gpiodetect; leave it out on a Raspberry Pi
    debounce: 10ms
    pins:                 # by line number, which on a Pi is the BCM number
      - { eye: pe1, pin: 17, blocked: low, pull: up }
      - { eye: pe2, pin: 27, blocked: high, pull: none }
      - { contact: door, pin: 22, on: high }
