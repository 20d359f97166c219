apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: spacelane-results
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests: {storage: 5Gi}
