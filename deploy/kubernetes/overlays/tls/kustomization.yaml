# The base, with TLS. The secret spacelane-tls has tls.crt, for the name `spacelane`, with tls.key
# and ca.crt, as cert-manager writes them.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../../base]
patches:
  - patch: |-
      apiVersion: apps/v1
      kind: Deployment
      metadata:
        name: spacelane
      spec:
        template:
          spec:
            containers:
              - name: server
                env:
                  - {name: SPACELANE_TLS_CERT, value: /secrets/tls/tls.crt}
                  - {name: SPACELANE_TLS_KEY, value: /secrets/tls/tls.key}
                volumeMounts:
                  - {name: tls, mountPath: /secrets/tls, readOnly: true}
            volumes:
              - name: tls
                secret: {secretName: spacelane-tls, defaultMode: 288}  # 0440
