package cli

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"os"
	"strings"

	"google.golang.org/grpc"

	"github.com/skillserver/skillserver/client"
)

// Remote is the flags of a command that talks to a server.
type Remote struct {
	Server string    `default:"127.0.0.1:50051" placeholder:"HOST:PORT" help:"The server's gRPC address (${default})."`
	APIKey string    `name:"api-key" placeholder:"KEY" help:"The API key. In the environment it stays out of process lists."`
	TLS    RemoteTLS `embed:""`
}

// RemoteTLS is the flags that secure a connection. Any of them turns TLS on.
type RemoteTLS struct {
	On         bool   `name:"tls" help:"Connect with TLS. The other TLS flags imply it."`
	CA         string `name:"tls-ca" placeholder:"FILE" help:"Trust these authorities instead of the system's."`
	ServerName string `name:"tls-server-name" placeholder:"NAME" help:"The name in the server's certificate, if not the host of --server."`
	Cert       string `name:"tls-client-cert" and:"client-cert" placeholder:"FILE" help:"The certificate to show for mutual TLS."`
	Key        string `name:"tls-client-key" and:"client-cert" placeholder:"FILE" help:"That certificate's private key."`
}

// Dial returns a client of the server. The caller closes it.
func (r Remote) Dial() (*client.Client, error) {
	options := []grpc.DialOption{client.WithAPIKey(strings.TrimSpace(r.APIKey))}
	if r.TLS != (RemoteTLS{}) {
		config, err := r.TLS.config()
		if err != nil {
			return nil, err
		}
		options = append(options, client.WithTLS(config))
	}
	return client.Dial(r.Server, options...)
}

func (r RemoteTLS) config() (*tls.Config, error) {
	config := &tls.Config{ServerName: r.ServerName}
	if r.CA != "" {
		authorities, err := os.ReadFile(r.CA)
		if err != nil {
			return nil, fmt.Errorf("--tls-ca: %w", err)
		}
		config.RootCAs = x509.NewCertPool()
		if !config.RootCAs.AppendCertsFromPEM(authorities) {
			return nil, fmt.Errorf("--tls-ca: %s has no PEM certificate", r.CA)
		}
	}
	if r.Cert != "" || r.Key != "" {
		pair, err := tls.LoadX509KeyPair(r.Cert, r.Key)
		if err != nil {
			return nil, fmt.Errorf("--tls-client-cert and --tls-client-key: %w", err)
		}
		config.Certificates = []tls.Certificate{pair}
	}
	return config, nil
}
