# A Job cannot be changed once it exists. This gives it the ConfigMap's name, which ends in a hash of
# the files, so that a change to any of them makes a new Job.
nameReference:
  - kind: ConfigMap
    fieldSpecs:
      - {kind: Job, path: metadata/name}
