package cache

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/redis/go-redis/v9"
	"go.uber.org/zap"

	"github.com/skillserver/skillserver/internal/fault"
)

// inspect refuses a Redis that could lose ratings or that a later release has written to.
func (s *Store) inspect(ctx context.Context, config Config, log *zap.Logger) error {
	err := s.eachPrimary(ctx, func(ctx context.Context, node *redis.Client) error {
		return inspectNode(ctx, node, config, log.With(zap.String("redis", node.Options().Addr)))
	})
	if err != nil {
		return err
	}
	return s.checkFormat(ctx)
}

func inspectNode(ctx context.Context, node *redis.Client, config Config, log *zap.Logger) error {
	// A managed Redis hides CONFIG, but most of what matters is in INFO as well.
	info := node.InfoMap(ctx)
	switch policy := info.Item("Memory", "maxmemory_policy"); {
	case policy == "":
		log.Warn("cannot read Redis's eviction policy; make sure that it is noeviction", zap.Error(info.Err()))
	case strings.HasPrefix(policy, "allkeys") && !config.AllowEviction:
		return fmt.Errorf("maxmemory-policy is %s, so a full Redis would drop ratings: set it to noeviction, or pass --allow-eviction", policy)
	case strings.HasPrefix(policy, "allkeys"):
		log.Warn("a full Redis will drop ratings", zap.String("maxmemory-policy", policy))
	case policy != "noeviction":
		log.Warn("a full Redis will forget ended tickets early; ratings are safe", zap.String("maxmemory-policy", policy))
	}

	if info.Item("Persistence", "aof_enabled") == "0" {
		if schedule, shown := node.ConfigGet(ctx, "save").Val()["save"]; shown && schedule == "" {
			log.Warn("Redis persists nothing, so its restart loses every rating")
		} else {
			log.Warn("Redis has no append-only file, so its restart loses every result since its last snapshot")
		}
	}
	if info.Item("Replication", "role") == "slave" {
		log.Warn("this Redis is a replica, so writes will fail until it is promoted")
	}
	if connected, err := strconv.Atoi(info.Item("Replication", "connected_slaves")); err == nil && connected < config.Replicas {
		log.Warn("writes will fail until more replicas connect", zap.Int("connected", connected), zap.Int("wanted", config.Replicas))
	}
	return nil
}

func (s *Store) checkFormat(ctx context.Context) error {
	stored, err := s.redis.Get(ctx, formatKey).Result()
	if err := unavailable(err); err != nil {
		return err
	}
	if stored == "" {
		s.redis.SetNX(ctx, formatKey, formatVersion, 0) // a full Redis refuses, and can still serve reads
		return nil
	}
	if version, err := strconv.Atoi(stored); err != nil || version > formatVersion {
		return newerFormat(stored)
	}
	return nil
}

func newerFormat(version any) error {
	return fault.NewerFormat.Errorf("the store holds format %v, and this server reads up to %d: upgrade it", version, formatVersion)
}
