gateway: gateway-1
mqtt: { url: "mqtt://mosquitto:1883" }
sources: []
