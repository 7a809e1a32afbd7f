
mqtt:
  url: mqtt://127.0.0.1:1883    # CHANGE: your broker; mqtts:// for TLS
  # username: gateway
  # password_file: /etc/edgemonitor/mqtt-password
  # ca_file: /etc/edgemonitor/ca.crt
  # home_assistant: true
