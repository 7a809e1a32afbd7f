
time_zone: local                # for the log and for days

# With no broker of your own, the gateway can be one:
# broker: { listen: 1883 }

# The dashboard. From another machine: ssh -L 8080:127.0.0.1:8080 GATEWAY
http: { listen: "127.0.0.1:8080" }
