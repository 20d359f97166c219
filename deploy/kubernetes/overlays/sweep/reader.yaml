# The Job's pods have ended by the time that there are results, so nothing can be copied from them.
# Scale this to 1 for a pod that holds the volume open, and back to 0 afterwards.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: spacelane-results
spec:
  replicas: 0
  selector:
    matchLabels: {app.kubernetes.io/name: spacelane-results}
  template:
    metadata:
      labels: {app.kubernetes.io/name: spacelane-results}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 1
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        supplementalGroups: [10001]  # as in job.yaml
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: reader
          image: spacelane:0.4.0
          command: [sleep, infinity]
          resources:
            requests: {cpu: 10m, memory: 32Mi}
            limits: {cpu: 500m, memory: 128Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: results, mountPath: /results, readOnly: true}
      volumes:
        - name: results
          persistentVolumeClaim: {claimName: spacelane-results, readOnly: true}
