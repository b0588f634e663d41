package cache_test

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"net"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"go.uber.org/zap"
	"go.uber.org/zap/zaptest/observer"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/redistest"
	"github.com/skillserver/skillserver/internal/fault"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

func TestStartChecks(t *testing.T) {
	t.Parallel()
	durable, hidden := []string{"--appendonly", "yes"}, []string{"--rename-command", "CONFIG", ""}
	evicting := []string{"--maxmemory-policy", "allkeys-lru"}
	for name, test := range map[string]struct {
		args             []string
		allowEviction    bool
		refusal, warning string
	}{
		"fit":               {args: durable},
		"managed":           {args: append(hidden, durable...)},
		"nothing persisted": {warning: "persists nothing"},
		"snapshots only":    {args: []string{"--save", "60", "1"}, warning: "last snapshot"},
		"evicting":          {args: append(hidden, evicting...), refusal: "allkeys-lru"},
		"evicting, allowed": {args: append(evicting, durable...), allowEviction: true, warning: "will drop ratings"},
		"evicting by TTL":   {args: append(durable, "--maxmemory-policy", "volatile-lru"), warning: "ratings are safe"},
	} {
		t.Run(name, func(t *testing.T) {
			core, logged := observer.New(zap.WarnLevel)
			store, err := cache.Open(t.Context(), cache.Config{URL: redistest.Start(t, test.args...).URL(), AllowEviction: test.allowEviction}, zap.New(core))
			if test.refusal != "" {
				if err == nil || !strings.Contains(err.Error(), test.refusal) {
					t.Errorf("Open = %v", err)
				}
				return
			}
			ok(t, err)
			defer store.Close()
			if want := min(len(test.warning), 1); logged.Len() != want || logged.FilterMessageSnippet(test.warning).Len() != want {
				t.Errorf("logged %v", logged.All())
			}
		})
	}
}

func TestNewerDataIsRefusedUntouched(t *testing.T) {
	t.Parallel()
	server := redistest.Start(t)
	s, admin := onRedis(t, cache.Config{URL: server.URL()}).define(), server.Client()
	s.mustReport(0, 1)
	ok(t, admin.SetRange(s.ctx, "skillserver:{ladder:default}:head", 0, "\x02").Err())
	ok(t, admin.Set(s.ctx, "skillserver:format", "2", 0).Err())
	before := admin.InfoMap(s.ctx).Item("Persistence", "rdb_changes_since_last_save")

	_, reportErr := s.report(1, 2)
	_, openErr := cache.Open(s.ctx, cache.Config{URL: server.URL()}, zap.NewNop())
	if !errors.Is(reportErr, fault.NewerFormat) || !errors.Is(openErr, fault.NewerFormat) {
		t.Errorf("a report gave %v, and a start %v", reportErr, openErr)
	}
	same(t, "writes", admin.InfoMap(s.ctx).Item("Persistence", "rdb_changes_since_last_save"), before)
}

// selfSigned borrows net/http's test certificate, which is good for 127.0.0.1.
func selfSigned(t *testing.T) (trust *tls.Config, certFile, keyFile string) {
	web := httptest.NewTLSServer(nil)
	defer web.Close()
	key, err := x509.MarshalPKCS8PrivateKey(web.TLS.Certificates[0].PrivateKey)
	ok(t, err)
	certFile, keyFile = filepath.Join(t.TempDir(), "cert"), filepath.Join(t.TempDir(), "key")
	ok(t, os.WriteFile(certFile, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: web.Certificate().Raw}), 0o600))
	ok(t, os.WriteFile(keyFile, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}), 0o600))
	trust = &tls.Config{RootCAs: x509.NewCertPool()}
	trust.RootCAs.AddCert(web.Certificate())
	return trust, certFile, keyFile
}

func TestTLSAndAnACLUser(t *testing.T) {
	t.Parallel()
	trust, certFile, keyFile := selfSigned(t)
	spare, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	ok(t, err)
	ok(t, spare.Close())
	server := redistest.Start(t, "--tls-port", strconv.Itoa(spare.Addr().(*net.TCPAddr).Port),
		"--tls-cert-file", certFile, "--tls-key-file", keyFile, "--tls-auth-clients", "no")
	// The rule that docs/operations.md gives.
	ok(t, server.Client().Do(t.Context(), "acl", "setuser", "skillserver", "on", ">p@ss", "~skillserver:*", "+@all", "-@dangerous", "+info").Err())

	url := "rediss://skillserver:p%40ss@" + spare.Addr().String()
	s := onRedis(t, cache.Config{URL: url, TLS: trust}).define()
	s.mustReport(0, 10)
	s.match("a", "b")

	for want, config := range map[string]cache.Config{
		"certificate": {URL: url},
		"WRONGPASS":   {URL: strings.Replace(url, "p%40ss", "secret", 1), TLS: trust},
		"port":        {URL: "rediss://skillserver:secret@127.0.0.1:x"},
	} {
		if _, err := cache.Open(t.Context(), config, zap.NewNop()); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "secret") {
			t.Errorf("Open = %v, want an error about %s that keeps the password to itself", err, want)
		}
	}
}

// survives checks that what was receipted before a failover is known after it.
func (s *site) survives(failOver func()) {
	s.t.Helper()
	receipt := s.mustReport(0, 10)
	s.match("a", "b")
	failOver()
	s.persist(func() error {
		again, err := s.report(9, 10)
		if receipt.Duplicate = true; err == nil {
			same(s.t, "the receipt", again, receipt)
		}
		return err
	})
	s.match("c", "d")
}

func TestSentinelFailover(t *testing.T) {
	t.Parallel()
	sentinel := redistest.StartSentinel(t)
	onRedis(t, cache.Config{URL: sentinel.URL(), Replicas: 2}).define().survives(func() { sentinel.Revive(sentinel.KillPrimary()) })
}

func TestClusterFailover(t *testing.T) {
	t.Parallel()
	cluster := redistest.StartCluster(t)
	// One plain URL is enough to be recognised. The dead primary stays dead, so nothing redirects us.
	head := "skillserver:{ladder:default}:head"
	s := onRedis(t, cache.Config{URL: cluster.Replica(head).URL()}).define()
	s.survives(func() {
		ok(t, cluster.Primary(head).Client().Do(s.ctx, "wait", 1, 0).Err())
		cluster.KillPrimary(head)
	})
}

func TestNothingIsVouchedForUntilTheReplicasHaveIt(t *testing.T) {
	t.Parallel()
	sentinel := redistest.StartSentinel(t)
	s := onRedis(t, cache.Config{URL: sentinel.URL(), Replicas: 2}).define()
	s.match("a", "b")
	reattach := sentinel.Replicas()[0].Detach()

	_, first := s.report(0, 1)
	_, resend := s.report(0, 1) // the primary has it by now
	_, read := s.queues.Ticket(s.ctx, "q", "a")
	_, create := s.queues.Create(s.ctx, &pb.Ticket{Queue: "q", Players: []*pb.TicketPlayer{{Id: "c"}}})
	for what, err := range map[string]error{"a result": first, "its resend": resend, "a match": read, "a ticket": create} {
		if !errors.Is(err, fault.StoreUnavailable) || !strings.Contains(err.Error(), "1 of 2") {
			t.Errorf("%s gave %v", what, err)
		}
	}
	onRedis(t, cache.Config{URL: sentinel.URL(), Replicas: 2}).define() // a server can still start
	reattach()
	s.persist(func() error { _, err := s.report(0, 1); return err })
}
