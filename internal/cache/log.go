package cache

import (
	"context"

	"github.com/redis/go-redis/v9"
	"go.uber.org/zap"
)

// LogDriverTo sends the Redis driver's own remarks to log, at debug level. Left alone,
// it prints a line for every failed dial. The setting is process-wide.
func LogDriverTo(log *zap.Logger) {
	redis.SetLogger(driverLog{log.Sugar()})
}

type driverLog struct{ *zap.SugaredLogger }

func (l driverLog) Printf(_ context.Context, format string, args ...any) { l.Debugf(format, args...) }
