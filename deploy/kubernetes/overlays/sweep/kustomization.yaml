# The servers with TLS, and a Job that runs a sweep on them. Put your own study in scenario.yaml and
# cases.csv, as docs/deploy.md describes.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../tls, job.yaml, results.yaml, reader.yaml]
configMapGenerator:
  - name: spacelane-sweep
    files: [scenario.yaml, cases.csv, job.yaml]
configurations: [job-name.yaml]
