apiVersion: apps/v1
kind: Deployment
metadata:
  name: spacelane-gateway
spec:
  replicas: 2
  selector:
    matchLabels: {app.kubernetes.io/name: spacelane-gateway}
  template:
    metadata:
      labels: {app.kubernetes.io/name: spacelane-gateway, spacelane-client: "true"}
    spec:
      terminationGracePeriodSeconds: 35  # The gateway drains for 25 s, and then hands back its plans.
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: gateway
          image: spacelane:0.4.0
          args: [gateway, "--listen=0.0.0.0:8080", "--server=spacelane:50051", --ca-file=/secrets/ca/ca.crt]
          ports:
            - {name: http, containerPort: 8080}
          resources:
            requests: {cpu: 250m, memory: 512Mi}
            limits: {cpu: "1", memory: 1Gi}
          readinessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            initialDelaySeconds: 20
            periodSeconds: 20
            timeoutSeconds: 10
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
            - {name: ca, mountPath: /secrets/ca, readOnly: true}
      volumes:
        - name: tmp
          emptyDir: {sizeLimit: 64Mi}
        - name: ca
          secret:
            secretName: spacelane-tls
            items: [{key: ca.crt, path: ca.crt}]
---
apiVersion: v1
kind: Service
metadata:
  name: spacelane-gateway
spec:
  selector: {app.kubernetes.io/name: spacelane-gateway}
  ports:
    - {name: http, port: 80, targetPort: http}
