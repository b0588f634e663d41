package cache

import (
	"context"
	"strconv"

	"github.com/redis/go-redis/v9"
)

// Unsettled returns up to count players whose records still have a tally from one of the first so many periods.
func (l *Ladder) Unsettled(ctx context.Context, periods int64, count int) ([]string, error) {
	ids, err := l.conn.ZRangeArgs(ctx, redis.ZRangeArgs{
		Key: l.keys.tallied(), ByScore: true, Start: "-inf", Stop: "(" + strconv.FormatInt(periods, 10), Count: int64(count),
	}).Result()
	return ids, l.unlessReplaced(ctx, unavailable(err))
}

// writeTallied keeps the index that Unsettled reads.
func writeTallied(w *writes, keys ladderKeys, standings []Standing) {
	var tallied, settled []any
	for _, s := range standings {
		switch {
		case !s.Periodic || s.Archived:
		case s.Player.Tally != nil:
			tallied = append(tallied, strconv.FormatInt(s.Player.Periods, 10), s.Player.ID)
		default:
			settled = append(settled, s.Player.ID)
		}
	}
	w.addEach("zadd", keys.tallied(), tallied)
	w.addEach("zrem", keys.tallied(), settled)
}
