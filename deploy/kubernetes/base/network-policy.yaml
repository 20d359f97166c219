# Calls come from labelled pods of this namespace, and scrapes from the monitoring namespace.
# A server calls nothing.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: spacelane
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: spacelane}
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {spacelane-client: "true"}
      ports:
        - {port: 50051}
    - from:
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: monitoring}
      ports:
        - {port: 9464}
