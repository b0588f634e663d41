package main

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"os"

	"go.uber.org/zap"

	"github.com/skillserver/skillserver/internal/cache"
)

// storeFlags choose between the embedded store and a real Redis.
type storeFlags struct {
	Data          string `xor:"store" group:"Store" placeholder:"DIR" help:"The embedded store's folder (skillserver-data)."`
	Redis         string `xor:"store" group:"Store" placeholder:"URL" help:"Use this Redis, Sentinel or Cluster instead, such as redis://127.0.0.1:6379."`
	RedisReplicas int    `group:"Store" placeholder:"N" help:"Hold each receipt, match, assignment and lease until this many replicas have it."`
	RedisCA       string `name:"redis-ca" group:"Store" placeholder:"FILE" help:"Trust these authorities for a rediss:// URL."`
	RedisCert     string `group:"Store" and:"redis-cert" placeholder:"FILE" help:"Show Redis this certificate."`
	RedisKey      string `group:"Store" and:"redis-cert" placeholder:"FILE" help:"That certificate's key."`
	AllowEviction bool   `group:"Store" help:"Accept a Redis whose eviction policy could drop ratings."`
}

// folder returns the embedded store's folder, or an error if flags for Redis would be lost on it.
func (f storeFlags) folder() (string, error) {
	if f != (storeFlags{Data: f.Data}) {
		return "", errors.New("--allow-eviction and the --redis-… flags need --redis")
	}
	return cmp.Or(f.Data, "skillserver-data"), nil
}

func (f storeFlags) open(ctx context.Context, log *zap.Logger) (*cache.Store, error) {
	cache.LogDriverTo(log)
	if f.Redis == "" {
		dir, err := f.folder()
		if err != nil {
			return nil, err
		}
		return cache.OpenEmbedded(ctx, dir, log)
	}
	certificates, err := f.tls()
	if err != nil {
		return nil, err
	}
	return cache.Open(ctx, cache.Config{URL: f.Redis, TLS: certificates, Replicas: f.RedisReplicas, AllowEviction: f.AllowEviction}, log)
}

func (f storeFlags) tls() (*tls.Config, error) {
	if f.RedisCA == "" && f.RedisCert == "" {
		return nil, nil
	}
	config := new(tls.Config)
	if f.RedisCA != "" {
		authorities, err := os.ReadFile(f.RedisCA)
		if config.RootCAs = x509.NewCertPool(); err != nil || !config.RootCAs.AppendCertsFromPEM(authorities) {
			return nil, fmt.Errorf("--redis-ca: %w", cmp.Or(err, errors.New("the file has no certificate")))
		}
	}
	if f.RedisCert != "" {
		pair, err := tls.LoadX509KeyPair(f.RedisCert, f.RedisKey)
		if err != nil {
			return nil, fmt.Errorf("--redis-cert: %w", err)
		}
		config.Certificates = []tls.Certificate{pair}
	}
	return config, nil
}
