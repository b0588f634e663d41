package cache

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"net/url"
	"time"

	"github.com/redis/go-redis/v9"
	"go.uber.org/zap"
)

const (
	// commandConnections serves reads and commits; a commit holds one from WATCH to EXEC.
	commandConnections = 64
	// feedConnections bounds the queues that one server follows: each blocks a connection.
	feedConnections = 4096
	ioTimeout       = 3 * time.Second
	// noRetries stops go-redis resending a write whose reply was lost; transact reads again instead.
	noRetries = -1
)

// Config says how to reach a real Redis.
type Config struct {
	// URL is redis:// or rediss://. With master_name in its query it names Sentinels.
	// A Cluster is recognised by itself. Further nodes of either go in addr parameters.
	URL string
	// TLS has the authorities to trust and a certificate to show, if not the defaults.
	TLS *tls.Config
	// Replicas is how many must have a write before anyone is told of it.
	Replicas int
	// AllowEviction accepts a Redis that may drop any key when it is full.
	AllowEviction bool
}

// Open connects to a real Redis and checks that it is fit to hold ratings.
func Open(ctx context.Context, config Config, log *zap.Logger) (*Store, error) {
	if config.Replicas < 0 {
		return nil, fmt.Errorf("cannot wait for %d replicas", config.Replicas)
	}
	dial, err := config.dialler(ctx)
	if malformed, ok := errors.AsType[*url.Error](err); ok {
		err = malformed.Err // the whole error repeats the URL, password and all
	}
	if err != nil {
		return nil, fmt.Errorf("read the Redis URL: %w", err)
	}
	s := connect(dial)
	s.replicas = config.Replicas
	if err := s.Ping(ctx); err != nil {
		return nil, errors.Join(fmt.Errorf("connect to Redis: %w", err), s.Close())
	}
	if err := s.inspect(ctx, config, log); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// dialler returns a new client. A pool size of 0 is the usual one.
type dialler func(poolSize int) redis.UniversalClient

func connect(dial dialler) *Store { return &Store{redis: dial(0), feeds: dial(feedConnections)} }

func (c Config) dialler(ctx context.Context) (dialler, error) {
	address, err := url.Parse(c.URL)
	switch {
	case err != nil:
		return nil, err
	case c.TLS != nil && address.Scheme != "rediss":
		return nil, errors.New("certificates need a URL that begins rediss://")
	case address.Query().Has("master_name"):
		return c.sentinel()
	case address.Query().Has("addr"):
		return c.cluster()
	}
	options, err := redis.ParseURL(c.URL)
	if err != nil {
		return nil, err
	}
	c.trust(options.TLSConfig)
	dial := single(*options)
	probe := dial(1)
	defer probe.Close()
	if probe.ClusterSlots(ctx).Err() == nil {
		return c.cluster()
	}
	return dial, nil
}

func (c Config) trust(fromURL *tls.Config) {
	if c.TLS != nil {
		fromURL.RootCAs, fromURL.Certificates = c.TLS.RootCAs, c.TLS.Certificates
	}
}

// go-redis has three unrelated types of options, which get the same settings.

func single(o redis.Options) dialler {
	o.MaxRetries, o.DialerRetries, o.ContextTimeoutEnabled = noRetries, 1, true
	o.DialTimeout, o.ReadTimeout = cmp.Or(o.DialTimeout, ioTimeout), cmp.Or(o.ReadTimeout, ioTimeout)
	return func(poolSize int) redis.UniversalClient {
		own := o
		own.PoolSize = cmp.Or(poolSize, o.PoolSize, commandConnections)
		return redis.NewClient(&own)
	}
}

func (c Config) sentinel() (dialler, error) {
	o, err := redis.ParseFailoverURL(c.URL)
	if err != nil {
		return nil, err
	}
	if c.trust(o.TLSConfig); o.TLSConfig != nil {
		o.TLSConfig.ServerName = "" // each node is checked against its own address
	}
	o.MaxRetries, o.DialerRetries, o.ContextTimeoutEnabled = noRetries, 1, true
	o.DialTimeout, o.ReadTimeout = cmp.Or(o.DialTimeout, ioTimeout), cmp.Or(o.ReadTimeout, ioTimeout)
	return func(poolSize int) redis.UniversalClient {
		own := *o
		own.PoolSize = cmp.Or(poolSize, o.PoolSize, commandConnections)
		return redis.NewFailoverClient(&own)
	}, nil
}

func (c Config) cluster() (dialler, error) {
	o, err := redis.ParseClusterURL(c.URL)
	if err != nil {
		return nil, err
	}
	c.trust(o.TLSConfig)
	o.MaxRetries, o.DialerRetries, o.ContextTimeoutEnabled = noRetries, 1, true
	o.DialTimeout, o.ReadTimeout = cmp.Or(o.DialTimeout, ioTimeout), cmp.Or(o.ReadTimeout, ioTimeout)
	return func(poolSize int) redis.UniversalClient {
		own := *o
		own.PoolSize = cmp.Or(poolSize, o.PoolSize, commandConnections)
		cluster := redis.NewClusterClient(&own)
		cluster.OnNewNode(func(node *redis.Client) { node.AddHook(reloader{cluster}) })
		return cluster
	}, nil
}

// reloader has a Cluster client reload the topology as soon as a node fails. Left
// alone, it waits for a redirection, which a dead primary never sends.
type reloader struct{ cluster *redis.ClusterClient }

func (r reloader) check(ctx context.Context, err error) error {
	_, moved := redis.IsMovedError(err)
	_, broken := errors.AsType[net.Error](err)
	if moved || broken || errors.Is(err, io.EOF) || redis.IsReadOnlyError(err) || redis.IsClusterDownError(err) {
		r.cluster.ReloadState(ctx) // in the background, and at most a few times a second
	}
	return err
}

func (reloader) DialHook(next redis.DialHook) redis.DialHook { return next }

func (r reloader) ProcessHook(next redis.ProcessHook) redis.ProcessHook {
	return func(ctx context.Context, command redis.Cmder) error { return r.check(ctx, next(ctx, command)) }
}

func (r reloader) ProcessPipelineHook(next redis.ProcessPipelineHook) redis.ProcessPipelineHook {
	return func(ctx context.Context, commands []redis.Cmder) error { return r.check(ctx, next(ctx, commands)) }
}

// primaryOf returns the node that holds a key, for commands such as TIME that have no key to be routed by.
func (s *Store) primaryOf(ctx context.Context, key string) (*redis.Client, error) {
	cluster, ok := s.redis.(*redis.ClusterClient)
	if !ok {
		return s.redis.(*redis.Client), nil
	}
	node, err := cluster.MasterForKey(ctx, key)
	return node, unavailable(err)
}

// eachPrimary visits the nodes that take writes, all at once.
func (s *Store) eachPrimary(ctx context.Context, visit func(context.Context, *redis.Client) error) error {
	if cluster, ok := s.redis.(*redis.ClusterClient); ok {
		return cluster.ForEachMaster(ctx, visit)
	}
	return visit(ctx, s.redis.(*redis.Client))
}
