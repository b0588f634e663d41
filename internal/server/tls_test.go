package server_test

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"net/http"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/skillserver/skillserver/internal/access"
	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/server"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// certifiedName is the one name in every test certificate.
const certifiedName = "skill.test"

// identity is the files of a certificate that is its own authority.
type identity struct{ cert, key string }

func newIdentity(t *testing.T) identity {
	t.Helper()
	dir := t.TempDir()
	id := identity{filepath.Join(dir, "cert.pem"), filepath.Join(dir, "key.pem")}
	id.renew(t)
	return id
}

func (id identity) renew(t *testing.T) {
	t.Helper()
	public, private, err := ed25519.GenerateKey(nil)
	if err != nil {
		t.Fatal(err)
	}
	template := &x509.Certificate{DNSNames: []string{certifiedName}, NotAfter: time.Now().Add(time.Hour)}
	cert, certErr := x509.CreateCertificate(rand.Reader, template, template, public, private)
	key, keyErr := x509.MarshalPKCS8PrivateKey(private)
	if err := errors.Join(certErr, keyErr,
		os.WriteFile(id.cert, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: cert}), 0o600),
		os.WriteFile(id.key, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}), 0o600),
	); err != nil {
		t.Fatal(err)
	}
}

// admits checks whether both ports answer a client that trusts one identity and shows another, or none.
func (f *fixture) admits(want bool, trusted, shown identity) {
	f.Helper()
	flags := cli.RemoteTLS{CA: trusted.cert, ServerName: certifiedName, Cert: shown.cert, Key: shown.key}
	if _, err := f.as(cli.Remote{TLS: flags}).Admin.ListLadders(f.ctx, &pb.ListLaddersRequest{}); (err == nil) != want {
		f.Errorf("gRPC: got %v, want admitted = %t", err, want)
	}

	config := &tls.Config{ServerName: certifiedName, RootCAs: x509.NewCertPool()}
	authority, err := os.ReadFile(trusted.cert)
	f.ok(err)
	config.RootCAs.AppendCertsFromPEM(authority)
	if shown != (identity{}) {
		pair, err := tls.LoadX509KeyPair(shown.cert, shown.key)
		f.ok(err)
		config.Certificates = []tls.Certificate{pair}
	}
	for _, http2 := range []bool{false, true} {
		web := http.Client{Timeout: patience, Transport: &http.Transport{TLSClientConfig: config.Clone(), ForceAttemptHTTP2: http2, DisableKeepAlives: true}}
		response, err := web.Get("https://" + f.server.HTTPAddr() + "/v1/ladders")
		if (err == nil) != want {
			f.Errorf("HTTP: got %v, want admitted = %t", err, want)
		}
		if err == nil {
			f.answers(response, http.StatusOK, "default")
			f.ok(response.Body.Close())
		}
	}
}

func TestTLSFollowsItsFiles(t *testing.T) {
	own, none := newIdentity(t), identity{}
	f := withConfig(t, server.Config{TLS: access.TLSFiles{Cert: own.cert, Key: own.key}})
	f.admits(true, own, none)
	f.admits(false, newIdentity(t), none)
	if _, err := f.Admin.ListLadders(f.ctx, &pb.ListLaddersRequest{}); err == nil {
		t.Error("a call in plain text was answered")
	}

	f.ok(os.WriteFile(own.key, nil, 0o600))
	f.server.Reload()
	f.admits(true, own, none)

	own.renew(t)
	f.server.Reload()
	f.admits(true, own, none)
}

func TestMutualTLS(t *testing.T) {
	own, friend := newIdentity(t), newIdentity(t)
	f := withConfig(t, server.Config{TLS: access.TLSFiles{Cert: own.cert, Key: own.key, ClientCA: friend.cert}})
	f.admits(true, own, friend)
	f.admits(false, own, newIdentity(t))
	f.admits(false, own, identity{})
}
