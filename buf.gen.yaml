version: v2
plugins:
  - local: [go, tool, -modfile=tools/go.mod, protoc-gen-go]
    out: .
    opt: module=github.com/skillserver/skillserver
  - local: [go, tool, -modfile=tools/go.mod, protoc-gen-go-grpc]
    out: .
    opt: module=github.com/skillserver/skillserver
  # Standalone, so that a game server which imports the stubs does not link the gateway.
  - local: [go, tool, -modfile=tools/go.mod, protoc-gen-grpc-gateway]
    out: internal/gateway
    strategy: all
    opt:
      - grpc_api_configuration=internal/gateway/routes.yaml
      - paths=source_relative
      - standalone=true
  - local: [go, tool, -modfile=tools/go.mod, protoc-gen-openapiv2]
    out: internal/gateway
    strategy: all
    opt:
      - grpc_api_configuration=internal/gateway/routes.yaml
      - openapi_configuration=internal/gateway/openapi.yaml
      - allow_merge=true
      - merge_file_name=skillserver
      - json_names_for_fields=false
  # It runs in tools/, so the paths of its options start from there.
  - local: [go, -C, tools, run, ./protoc-gen-reference]
    out: docs
    strategy: all
    opt:
      - routes=../internal/gateway/routes.yaml
      - roles=../internal/access/roles.go
