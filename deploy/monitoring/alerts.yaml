groups:
  - name: spacelane
    rules:
      - alert: SpacelaneDown
        expr: absent(spacelane_build_info)
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No Spacelane server is being scraped.
      - alert: SpacelaneWorkersFailing
        expr: sum by (reason) (increase(spacelane_worker_failures_total[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: "Workers have failed with {{ $labels.reason }}. The log has each request."
      - alert: SpacelaneInternalErrors
        expr: sum(increase(spacelane_calls_total{code="INTERNAL"}[15m])) > 2
        labels: {severity: critical}
        annotations:
          summary: Calls are failing inside the server. The log has their tracebacks.
      - alert: SpacelaneRefusing
        expr: >-
          sum(rate(spacelane_calls_total{method="Solve", code="UNAVAILABLE"}[10m]))
          / sum(rate(spacelane_calls_total{method="Solve"}[10m])) > 0.5
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Most solves are refused. Add servers or cores.
      - alert: SpacelaneLongQueue
        expr: histogram_quantile(0.9, sum by (le) (rate(spacelane_queue_wait_seconds_bucket[15m]))) > 100
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: A tenth of solves wait over 100 s for a worker. Add servers or cores.
