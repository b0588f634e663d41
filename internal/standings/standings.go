// Package standings fetches leaderboards and players' histories from a server, and
// lays them out as tables and as JSON.
package standings

import (
	"context"
	"fmt"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/skillserver/skillserver/internal/cli"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	// MaxPage is the most entries that a server gives in one call.
	MaxPage = 1000
	// callTimeout bounds the wait for a server that takes the connection and then stalls.
	callTimeout = 10 * time.Second
)

// collect fetches pages until it has limit items or the list ends.
func collect[T any](ctx context.Context, limit int, fetch func(ctx context.Context, size int32, token string) (page []T, next string, err error)) ([]T, error) {
	var items []T
	for token := ""; len(items) < limit; {
		call, cancel := context.WithTimeout(ctx, callTimeout)
		page, next, err := fetch(call, int32(min(limit-len(items), MaxPage)), token)
		cancel()
		if err != nil {
			return nil, err
		}
		items = append(items, page...)
		if token = next; token == "" {
			break
		}
	}
	return items, nil
}

// messages readies a list for JSON, in which an empty one is [] and not null.
func messages[M proto.Message](list []M) []cli.Message {
	wrapped := make([]cli.Message, len(list))
	for i, message := range list {
		wrapped[i] = cli.Message{Message: message}
	}
	return wrapped
}

func formatRating(rating *pb.Rating) string {
	if rating.GetSigma() == 0 {
		return fmt.Sprintf("%.2f", rating.GetMu())
	}
	return fmt.Sprintf("%.2f ± %.2f", rating.GetMu(), rating.GetSigma())
}

// formatTime gives a time in UTC. Midnight is taken for a date that came with no time of day.
func formatTime(at *timestamppb.Timestamp) string {
	switch t := at.AsTime(); {
	case at == nil:
		return "-"
	case t.Equal(t.Truncate(24 * time.Hour)):
		return t.Format(time.DateOnly)
	default:
		return t.Format("2006-01-02 15:04")
	}
}
