apiVersion: batch/v1
kind: Job
metadata:
  name: spacelane-sweep
  labels: {app.kubernetes.io/name: spacelane-sweep}
spec:
  ttlSecondsAfterFinished: 604800  # a week; the results stay on their volume
  completionMode: Indexed
  completions: 3  # the same number as --shard
  parallelism: 3
  # Each shard has its own retries, so that one outage does not spend them three times over.
  backoffLimitPerIndex: 10
  podFailurePolicy:
    rules:
      - action: Ignore
        onPodConditions: [{type: DisruptionTarget, status: "True"}]
      # Bad input will not mend itself. A lost server (5) or a fault of the volume (6) may.
      - action: FailJob
        onExitCodes: {operator: In, values: [2]}
  template:
    metadata:
      labels: {app.kubernetes.io/name: spacelane-sweep, spacelane-client: "true"}
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        # Most drivers do not apply fsGroup to a ReadWriteMany volume. Add the group that owns yours.
        supplementalGroups: [10001]
        seccompProfile: {type: RuntimeDefault}
      initContainers:
        # On their first start the servers may wait for a node, the image and a certificate.
        - name: wait-for-servers
          image: spacelane:0.4.0
          command:
            - sh
            - -c
            - |
              for attempt in `seq 200`; do
                spacelane info
                status=$?
                [ $status = 5 ] || break
                sleep 3
              done
              exit $status
          env: &env
            - {name: SPACELANE_SERVER, value: "spacelane:50051"}
            - {name: SPACELANE_TOKEN_FILE, value: /secrets/token/token}
            - {name: SPACELANE_CA_FILE, value: /secrets/ca/ca.crt}
          resources: &resources
            requests: {cpu: 100m, memory: 256Mi}
            limits: {cpu: "1", memory: 512Mi}
          securityContext: &security
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: token, mountPath: /secrets/token, readOnly: true}
            - {name: ca, mountPath: /secrets/ca, readOnly: true}
      containers:
        - name: sweep
          image: spacelane:0.4.0
          args:
            - sweep
            - /study/scenario.yaml
            - --cases=/study/cases.csv
            - --out=/results/study
            - --shard=3
            - --jobs=2
          env: *env
          resources: *resources
          securityContext: *security
          volumeMounts:
            - {name: study, mountPath: /study, readOnly: true}
            - {name: results, mountPath: /results}
            - {name: token, mountPath: /secrets/token, readOnly: true}
            - {name: ca, mountPath: /secrets/ca, readOnly: true}
      volumes:
        - name: study
          configMap: {name: spacelane-sweep}
        - name: results
          persistentVolumeClaim: {claimName: spacelane-results}
        - name: token
          secret: {secretName: spacelane-token, defaultMode: 288}  # 0440
        - name: ca
          secret:
            secretName: spacelane-tls
            items: [{key: ca.crt, path: ca.crt}]
