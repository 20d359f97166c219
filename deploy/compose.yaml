# docker compose -f deploy/compose.yaml up --build
# Every port is published on loopback alone, which is why the server asks for no token.
services:
  spacelane:
    build: ..
    image: spacelane:0.4.0
    environment:
      SPACELANE_ALLOW_UNAUTHENTICATED: "true"
      SPACELANE_GRACE_S: "25"
    stop_grace_period: 35s
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    ports: ["127.0.0.1:50051:50051"]
  prometheus:
    image: prom/prometheus:v3.5.0
    volumes:
      - ./monitoring/prometheus.yaml:/etc/prometheus/prometheus.yml:ro
      - ./monitoring/alerts.yaml:/etc/prometheus/alerts.yaml:ro
    ports: ["127.0.0.1:9090:9090"]
  grafana:
    image: grafana/grafana:12.1.0
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
    volumes:
      - ./monitoring/grafana/datasource.yaml:/etc/grafana/provisioning/datasources/spacelane.yaml:ro
      - ./monitoring/grafana/provider.yaml:/etc/grafana/provisioning/dashboards/spacelane.yaml:ro
      - ./monitoring/grafana/dashboard.json:/var/lib/grafana/dashboards/spacelane.json:ro
    ports: ["127.0.0.1:3000:3000"]
