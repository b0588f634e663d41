package client

import (
	"context"
	"crypto/tls"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
)

// WithAPIKey is an option of [Dial] that sends key with every call. Without [WithTLS],
// whoever can read the network can read the key. An empty key is not sent.
func WithAPIKey(key string) grpc.DialOption {
	if key == "" {
		return grpc.EmptyDialOption{}
	}
	return grpc.WithPerRPCCredentials(bearer{"authorization": "Bearer " + key})
}

// WithTLS is an option of [Dial] that encrypts the connection. A nil config trusts the
// system's authorities. For mutual TLS, set its Certificates.
func WithTLS(config *tls.Config) grpc.DialOption {
	return grpc.WithTransportCredentials(credentials.NewTLS(config))
}

type bearer map[string]string

func (b bearer) GetRequestMetadata(context.Context, ...string) (map[string]string, error) {
	return b, nil
}

// RequireTransportSecurity allows plain text, for loopback and for a proxy that adds TLS.
func (bearer) RequireTransportSecurity() bool { return false }
