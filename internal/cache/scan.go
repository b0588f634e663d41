package cache

import (
	"context"
	"iter"

	"github.com/redis/go-redis/v9"
)

// scanner is HSCAN or ZSCAN.
type scanner func(ctx context.Context, key string, cursor uint64, match string, count int64) *redis.ScanCmd

// scanKey yields a hash or a sorted set some pairs at a time.
func scanKey(ctx context.Context, read scanner, key string) iter.Seq2[[]string, error] {
	return scan(func(cursor uint64) *redis.ScanCmd { return read(ctx, key, cursor, "", copySize) })
}

// scan follows a cursor to its end, or to the first error. It yields no empty page.
func scan(step func(cursor uint64) *redis.ScanCmd) iter.Seq2[[]string, error] {
	return func(yield func([]string, error) bool) {
		for cursor := uint64(0); ; {
			page, next, err := step(cursor).Result()
			if err != nil {
				yield(nil, unavailable(err))
				return
			}
			if len(page) > 0 && !yield(page, nil) || next == 0 {
				return
			}
			cursor = next
		}
	}
}
