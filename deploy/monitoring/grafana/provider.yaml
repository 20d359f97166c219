apiVersion: 1
providers:
  - {name: spacelane, type: file, options: {path: /var/lib/grafana/dashboards}}
