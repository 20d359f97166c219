apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: spacelane
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: spacelane}
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
  behavior:
    # A pod that goes interrupts its long solves, so pods go slowly.
    scaleDown:
      stabilizationWindowSeconds: 600
      policies:
        - {type: Pods, value: 1, periodSeconds: 180}
