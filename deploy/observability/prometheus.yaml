global:
  scrape_interval: 15s
scrape_configs:
  - job_name: iron-curtain
    static_configs:
      - targets: ["server:8080"]
  # These names resolve only while the redis profile runs.
  - job_name: iron-curtain-fleet
    dns_sd_configs:
      - names: [relay-2, signaling]
        type: A
        port: 8080
