version: v2
modules:
  - path: proto
  - path: internal/cache/schema
lint:
  use:
    - STANDARD
breaking:
  use:
    - FILE
