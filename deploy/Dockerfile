# From the repository's root: docker build -f deploy/Dockerfile -t skillserver .
FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -o /out/skillserver ./cmd/skillserver

# Alpine brings root certificates for TLS, and wget for the health check.
FROM alpine:3
RUN install -d -o 10001 -g 10001 -m 0700 /data
COPY --from=build /out/skillserver /usr/local/bin/skillserver
USER 10001:10001
# Without --redis the embedded store is kept here: mount a volume on it.
WORKDIR /data
# These are beyond loopback, so the server starts only with --api-keys or --insecure.
ENV SKILLSERVER_LISTEN=:50051 SKILLSERVER_HTTP_LISTEN=:8080
EXPOSE 50051 8080
# With TLS on the HTTP port, replace this check.
HEALTHCHECK --interval=10s --timeout=3s CMD ["wget", "-q", "-O", "/dev/null", "http://127.0.0.1:8080/readyz"]
ENTRYPOINT ["skillserver"]
CMD ["serve"]
