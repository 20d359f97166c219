# The servers with TLS, and the HTTP gateway in front of them. The gateway speaks plain HTTP, and its
# callers' tokens pass through it, so end TLS at an ingress. With NGINX, raise proxy-read-timeout and
# proxy-body-size there, as docs/deploy.md shows.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../tls, gateway.yaml]
