
time_zone: local                # for the log and for days

mqtt:
  url: mqtt://127.0.0.1:1883    # CHANGE: your broker; mqtts:// for TLS
  # username: gateway
  # password_file: /etc/edgemonitor/mqtt-password
  # ca_file: /etc/edgemonitor/ca.crt
  # home_assistant: true

# With no broker of your own, the gateway can be one:
# broker: { listen: 1883 }

# The dashboard. From another machine: ssh -L 8080:127.0.0.1:8080 GATEWAY
http: { listen: "127.0.0.1:8080" }
