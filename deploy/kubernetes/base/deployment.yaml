apiVersion: apps/v1
kind: Deployment
metadata:
  name: spacelane
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: spacelane}
  template:
    metadata:
      labels: {app.kubernetes.io/name: spacelane}
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9464"
    spec:
      # The drain below, and time to hand back the best plans after it.
      terminationGracePeriodSeconds: 135
      automountServiceAccountToken: false
      # Otherwise each Service named spacelane-* sets variables that look like settings.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: server
          image: spacelane:0.4.0
          args: [serve]
          env:
            - {name: SPACELANE_LISTEN, value: "0.0.0.0:50051"}
            # The kubelet's gRPC probes cannot speak TLS, so health has a plain port of its own.
            - {name: SPACELANE_HEALTH_LISTEN, value: "0.0.0.0:50052"}
            - {name: SPACELANE_METRICS_LISTEN, value: "0.0.0.0:9464"}
            - {name: SPACELANE_TOKEN_FILE, value: /secrets/token/token}
            - {name: SPACELANE_GRACE_S, value: "120"}
            - {name: SPACELANE_MAX_TIME_S, value: "3600"}
          ports:
            - {name: grpc, containerPort: 50051}
            - {name: health, containerPort: 50052}
            - {name: metrics, containerPort: 9464}
          # The server runs one solve for each core of the limit, and shares the memory among them.
          resources:
            requests: {cpu: "2", memory: 3Gi}
            limits: {cpu: "2", memory: 3Gi}
          startupProbe:
            grpc: {port: 50052}
            periodSeconds: 1
            failureThreshold: 60
          readinessProbe:
            grpc: {port: 50052}
            periodSeconds: 5
            timeoutSeconds: 3
          livenessProbe:
            grpc: {port: 50052}
            periodSeconds: 20
            timeoutSeconds: 10
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
            - {name: token, mountPath: /secrets/token, readOnly: true}
      volumes:
        - name: tmp
          emptyDir: {sizeLimit: 1Gi}
        - name: token
          secret: {secretName: spacelane-token, defaultMode: 288}  # 0440
