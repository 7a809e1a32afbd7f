# docker compose -f deploy/compose/compose.yaml up --build
services:
  edgemonitor:
    build: ../..
    restart: unless-stopped
    read_only: true
    cap_drop: [ALL]
    volumes:
      - ./edgemonitor.yaml:/etc/edgemonitor/edgemonitor.yaml:ro
      - data:/var/lib/edgemonitor
    # A device that is passed in like this does not come back after a replug until the container restarts.
    # devices: ["/dev/serial/by-id/usb-example:/dev/ttyUSB0"]
  mosquitto:
    image: eclipse-mosquitto:2
    restart: unless-stopped
    ports: ["127.0.0.1:1883:1883"]
    volumes:
      - ./mosquitto.conf:/mosquitto/config/mosquitto.conf:ro
      - broker:/mosquitto/data
volumes:
  data:
  broker:
