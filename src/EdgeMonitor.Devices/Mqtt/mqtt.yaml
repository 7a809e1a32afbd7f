sources:
  - name: radio
    type: mqtt
    url: mqtt://127.0.0.1:1883
    topics:
      - { preset: rtl_433, only: [Nexus-TH-2-181] }
      - { preset: zigbee2mqtt }
      - { preset: ruuvi }
      - { topic: tele/+/SENSOR, value: DS18B20.Temperature, sensor: "{topic[1]}" }
