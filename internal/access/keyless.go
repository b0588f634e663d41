package access

import (
	"context"
	"mime"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"github.com/skillserver/skillserver/internal/fault"
)

// Exposed reports whether other machines could reach a listener on address. It binds nothing.
func Exposed(ctx context.Context, address string) (bool, error) {
	host, _, err := net.SplitHostPort(address)
	if err != nil || host == "" {
		return true, err
	}
	ips, err := net.DefaultResolver.LookupNetIP(ctx, "ip", host)
	return err != nil || slices.ContainsFunc(ips, func(ip netip.Addr) bool { return !ip.IsLoopback() }), err
}

// CheckHost refuses a request that does not name loopback. That is how one looks when
// a web page has pointed its own domain at 127.0.0.1.
func CheckHost(r *http.Request) error {
	host := (&url.URL{Host: r.Host}).Hostname()
	if ip, err := netip.ParseAddr(host); (err == nil && ip.IsLoopback()) || strings.EqualFold(host, "localhost") {
		return nil
	}
	return fault.ForeignOrigin.Errorf("without API keys, Host must be localhost or a loopback address, not %q", r.Host)
}

// CheckOrigin refuses what a page of another origin can make a browser send. Unlike
// [http.CrossOriginProtection] it covers GET too, which can hold a stream or start a profile.
func CheckOrigin(r *http.Request) error {
	if !sameOrigin(r) {
		return fault.ForeignOrigin.Errorf("without API keys, a page of another Origin may not call this server")
	}
	// A browser that sends neither header still asks leave before it posts JSON, and is never given it.
	if r.Method == http.MethodPost || r.ContentLength != 0 {
		if kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); kind != "application/json" {
			return fault.NotJSON.Errorf("without API keys, Content-Type must be application/json")
		}
	}
	return nil
}

func sameOrigin(r *http.Request) bool {
	own := "http://" + r.Host
	if r.TLS != nil {
		own = "https://" + r.Host
	}
	origin, site := r.Header.Get("Origin"), r.Header.Get("Sec-Fetch-Site")
	return (origin == "" || strings.EqualFold(origin, own)) && (site == "" || site == "same-origin" || site == "none")
}
