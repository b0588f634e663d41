package access

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"sync/atomic"
)

// TLSFiles names a server's PEM files. The zero value means plain text.
type TLSFiles struct {
	Cert, Key string
	ClientCA  string // if set, clients must show a certificate that one of these authorities signed
}

// Certificates is a server's side of TLS, which can be replaced while it serves.
type Certificates struct {
	current atomic.Pointer[tls.Config]
}

// Source returns the source that sets c from files.
func (c *Certificates) Source(files TLSFiles) (*Source, error) {
	if files.Cert == "" || files.Key == "" {
		return nil, errors.New("TLS needs both --tls-cert and --tls-key")
	}
	paths := []string{files.Cert, files.Key}
	if files.ClientCA != "" {
		paths = append(paths, files.ClientCA)
	}
	return &Source{name: "TLS certificates", paths: paths, apply: c.set}, nil
}

// set takes a certificate, its key and, for mutual TLS, the clients' authorities.
func (c *Certificates) set(files [][]byte) error {
	pair, err := tls.X509KeyPair(files[0], files[1])
	if err != nil {
		return err
	}
	config := &tls.Config{Certificates: []tls.Certificate{pair}, MinVersion: tls.VersionTLS12, NextProtos: []string{"h2", "http/1.1"}}
	if len(files) > 2 {
		config.ClientAuth, config.ClientCAs = tls.RequireAndVerifyClientCert, x509.NewCertPool()
		if !config.ClientCAs.AppendCertsFromPEM(files[2]) {
			return errors.New("--tls-client-ca has no PEM certificate")
		}
	}
	c.current.Store(config)
	return nil
}

// Config returns a listener's configuration, under which each handshake gets the latest certificates.
func (c *Certificates) Config() *tls.Config {
	return &tls.Config{GetConfigForClient: func(*tls.ClientHelloInfo) (*tls.Config, error) { return c.current.Load(), nil }}
}
