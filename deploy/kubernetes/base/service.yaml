# Headless, so that a client sees every pod and spreads its calls. One virtual address would pin
# each client to one pod.
apiVersion: v1
kind: Service
metadata:
  name: spacelane
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: spacelane}
  ports:
    - {name: grpc, port: 50051, targetPort: grpc, appProtocol: grpc}
    - {name: metrics, port: 9464, targetPort: metrics}
