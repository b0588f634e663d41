# One server and its Redis. docs/monitoring.md says how to make the key file.
name: skillserver

services:
  skillserver:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    command: [serve, --redis, "redis://redis:6379", --api-keys, /run/secrets/api-keys]
    secrets: [api-keys]
    # Keys travel in the clear: turn on TLS before publishing beyond this host.
    ports:
      - "127.0.0.1:50051:50051"
      - "127.0.0.1:8080:8080"
    networks: [default, store]
    depends_on:
      redis: {condition: service_healthy}
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 30s
    restart: unless-stopped

  redis:
    image: redis:7
    # Each write reaches the disk before its receipt, and a full Redis drops no rating.
    command: [redis-server, --appendonly, "yes", --appendfsync, always, --maxmemory-policy, noeviction]
    volumes: ["redis:/data"]
    networks: [store]
    healthcheck:
      # A Redis that is still loading answers, but not with PONG.
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]
      interval: 2s
      start_period: 5m
    restart: unless-stopped

networks:
  store: {internal: true}

volumes:
  redis:

secrets:
  api-keys: {file: secrets/api-keys}
