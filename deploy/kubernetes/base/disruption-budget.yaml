apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: spacelane
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: spacelane}
