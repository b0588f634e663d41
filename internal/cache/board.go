package cache

import (
	"context"
	"errors"
	"sort"
	"strconv"
	"time"

	"github.com/redis/go-redis/v9"
)

// Board returns up to count ids from the leaderboard, skipping the top offset, and its size.
func (l *Ladder) Board(ctx context.Context, season, offset, count int) (ids []string, size int, err error) {
	var page *redis.StringSliceCmd
	var total *redis.IntCmd
	err = pipeline(ctx, l.conn.Pipeline(), func(pipe redis.Pipeliner) {
		page = pipe.ZRange(ctx, l.keys.board(season), int64(offset), int64(offset+count-1))
		total = pipe.ZCard(ctx, l.keys.board(season))
	})
	return page.Val(), int(total.Val()), l.unlessReplaced(ctx, err)
}

// Positions returns each player's place on the leaderboard, from 1, or 0 for one who is not on it.
func (l *Ladder) Positions(ctx context.Context, season int, ids ...string) ([]int, error) {
	if l.embedded && len(ids) > fewRanks {
		return l.positionsByScan(ctx, season, ids)
	}
	ranks := make([]*redis.IntCmd, len(ids))
	err := pipeline(ctx, l.conn.Pipeline(), func(pipe redis.Pipeliner) {
		for i, id := range ids {
			ranks[i] = pipe.ZRank(ctx, l.keys.board(season), id)
		}
	})
	positions := make([]int, len(ids))
	for i, rank := range ranks {
		if !errors.Is(rank.Err(), redis.Nil) {
			positions[i] = int(rank.Val()) + 1
		}
	}
	return positions, l.unlessReplaced(ctx, err)
}

// fewRanks is how many ZRANKs cost the embedded store about as much as reading
// the whole leaderboard, since it sorts the set for each.
const fewRanks = 3

func (l *Ladder) positionsByScan(ctx context.Context, season int, ids []string) ([]int, error) {
	board, err := l.conn.ZRange(ctx, l.keys.board(season), 0, -1).Result()
	places := make(map[string]int, len(ids))
	for _, id := range ids {
		places[id] = 0
	}
	for i, id := range board {
		if _, wanted := places[id]; wanted {
			places[id] = i + 1
		}
	}
	positions := make([]int, len(ids))
	for i, id := range ids {
		positions[i] = places[id]
	}
	return positions, l.unlessReplaced(ctx, unavailable(err))
}

// BoardSize returns how many players a season's leaderboard has.
func (l *Ladder) BoardSize(ctx context.Context, season int) (int, error) {
	size, err := l.conn.ZCard(ctx, l.keys.board(season)).Result()
	return int(size), l.unlessReplaced(ctx, unavailable(err))
}

// Idle returns up to count tracked players whose last game was before a time. See [Standing].
func (l *Ladder) Idle(ctx context.Context, before time.Time, count int) ([]string, error) {
	ids, err := l.conn.ZRangeArgs(ctx, redis.ZRangeArgs{
		Key: l.keys.active(), ByScore: true, Start: "-inf", Stop: "(" + strconv.FormatInt(before.Unix(), 10), Count: int64(count),
	}).Result()
	return ids, unavailable(err)
}

// OrdinalsAt returns the ordinals at some places of the leaderboard, counting from 0 at the top.
// It leaves out a place that the leaderboard does not have.
func (l *Ladder) OrdinalsAt(ctx context.Context, season int, places ...int) (ordinals []float64, err error) {
	reads := make([]*redis.ZSliceCmd, len(places))
	err = pipeline(ctx, l.conn.Pipeline(), func(pipe redis.Pipeliner) {
		for i, place := range places {
			reads[i] = pipe.ZRangeWithScores(ctx, l.keys.board(season), int64(place), int64(place))
		}
	})
	for _, read := range reads {
		for _, found := range read.Val() {
			ordinals = append(ordinals, -found.Score)
		}
	}
	return ordinals, l.unlessReplaced(ctx, err)
}

// CountBelow returns, for each ordinal, how many listed players are under it.
func (l *Ladder) CountBelow(ctx context.Context, season int, ordinals []float64) ([]int, error) {
	counts := make([]int, len(ordinals))
	if l.embedded { // which would sort the set for each count
		board, err := l.conn.ZRangeWithScores(ctx, l.keys.board(season), 0, -1).Result()
		for i, ordinal := range ordinals {
			counts[i] = len(board) - sort.Search(len(board), func(j int) bool { return -board[j].Score < ordinal })
		}
		return counts, l.unlessReplaced(ctx, unavailable(err))
	}
	// Not MULTI, which a full Redis would refuse, so a result can land between two counts.
	reads := make([]*redis.IntCmd, len(ordinals))
	err := pipeline(ctx, l.conn.Pipeline(), func(pipe redis.Pipeliner) {
		for i, ordinal := range ordinals {
			reads[i] = pipe.ZCount(ctx, l.keys.board(season), "("+scoreText(-ordinal), "+inf")
		}
	})
	for i, read := range reads {
		counts[i] = int(read.Val())
	}
	return counts, l.unlessReplaced(ctx, err)
}
