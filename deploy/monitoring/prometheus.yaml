global:
  scrape_interval: 15s
rule_files: [alerts.yaml]
scrape_configs:
  - job_name: spacelane
    static_configs:
      - targets: ["spacelane:9464"]
