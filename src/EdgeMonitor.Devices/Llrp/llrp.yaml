sources:
  - name: portal
    type: llrp
    host: reader.example
    port: 5084
    keep_alive: 5s          # after three are missed, the connection is made anew
    check_region: true
    antennas:               # leave it out to use them all, at one location
      - { antenna: 1, location: A }
      - { antenna: 2, location: B }
    inputs:                 # the reader's GPI ports
      - { eye: pe1, input: 1, blocked: high }
      - { contact: door, input: 2, on: low }
