# One server:            docker compose up --detach
# With dashboards:       docker compose --profile observability up --detach
# A fleet through Redis: STORE=redis://redis docker compose --profile redis up --detach
# Set HOST to the name that players use, and PUBLIC_IP to its address.
name: iron-curtain

x-node: &node
  image: iron-curtain
  pull_policy: build
  build: { context: .., dockerfile: deploy/Dockerfile }
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  ulimits: { nofile: 65536 }

x-settings: &settings
  IC_STORE: ${STORE:-memory}
  IC_PUBLIC_URL: http://${HOST:-localhost}:8080
  IC_PUBLIC_IP: ${PUBLIC_IP:-127.0.0.1}
  IC_LOG_FORMAT: json

services:
  server:
    <<: *node
    environment:
      <<: *settings
      IC_NODE_URL: http://${HOST:-localhost}:8080
    ports: ["8080:8080/tcp", "8080:8080/udp"]
    volumes: ["server:/data"]

  relay-2:
    <<: *node
    profiles: [redis]
    environment:
      <<: *settings
      IC_NODE_URL: http://${HOST:-localhost}:8082
      IC_RANKED_RELAY: http://${HOST:-localhost}:8080
      IC_UDP_PORT: 8082
    ports: ["8082:8080/tcp", "8082:8082/udp"]
    volumes: ["relay-2:/data"]

  signaling:
    <<: *node
    profiles: [redis]
    command: [ic-signaling]
    environment:
      <<: *settings
      IC_NODE_URL: http://${HOST:-localhost}:8081
      IC_RANKED_RELAY: http://${HOST:-localhost}:8080
    ports: ["8081:8080"]

  redis:
    image: redis:7-alpine
    profiles: [redis]
    # The servers write everything again within a second, so it needs no disk.
    command: [redis-server, --save, ""]
    restart: unless-stopped

  prometheus:
    image: prom/prometheus:v2.53.0
    profiles: [observability]
    restart: unless-stopped
    volumes:
      - ./observability/prometheus.yaml:/etc/prometheus/prometheus.yml:ro
      - prometheus:/prometheus

  grafana:
    image: grafana/grafana:11.1.0
    profiles: [observability]
    restart: unless-stopped
    environment:
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
    ports: ["127.0.0.1:3000:3000"]
    volumes:
      - ./observability/grafana-sources.yaml:/etc/grafana/provisioning/datasources/sources.yaml:ro
      - ./observability/grafana-dashboards.yaml:/etc/grafana/provisioning/dashboards/dashboards.yaml:ro
      - ./observability/dashboard.json:/var/lib/dashboards/iron-curtain.json:ro
      - grafana:/var/lib/grafana

volumes: { server: {}, relay-2: {}, prometheus: {}, grafana: {} }
