# 'edgemonitor init reefer --out -' prints a fuller example; so do cold-room and conveyor.
# After a change: sudo edgemonitor check && sudo systemctl reload edgemonitor
data: /var/lib/edgemonitor
time_zone: local
mqtt: { url: "mqtt://127.0.0.1:1883" }
http: { listen: "127.0.0.1:8080" }
sources: []
